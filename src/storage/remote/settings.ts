import { Conf } from "../../config/conf.js";

let current = new Conf();

/** The driver and each worker thread call this as they start. */
export function configureStorage(conf: Conf): void {
  current = conf;
}

export function storageSettings(): Conf {
  return current;
}
