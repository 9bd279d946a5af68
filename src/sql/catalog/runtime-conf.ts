import { Conf, unknownSettingWarning } from "../../config/conf.js";
import { FiresteelError } from "../../config/errors.js";
import { warn } from "../../config/log.js";
import { settings, type SettingName, type SettingValue } from "../../config/settings.js";
import { invalidArgument } from "../../rdd/arguments.js";
import { findZone } from "../functions/temporal/zones.js";

/** A session's settings. Those of SQL may change while it runs, and so may the program's own. */
export class RuntimeConfig {
  readonly #initial: Conf;
  #current: Conf;

  /** @internal */
  constructor(initial: Conf) {
    this.#initial = this.#current = initial;
  }

  /** @internal Later changes do not reach it. */
  get snapshot(): Conf {
    return this.#current;
  }

  /** The text that was set, else `fallback`, else the setting's default. */
  get(name: string): string | undefined;
  get(name: string, fallback: string): string;
  get(name: string, fallback?: string): string | undefined {
    return fallback === undefined ? this.#current.get(name) : this.#current.get(name, fallback);
  }

  contains(name: string): boolean {
    return this.#current.contains(name);
  }

  /** What was set, without defaults. */
  getAll(): Record<string, string> {
    return this.#current.getAll();
  }

  /** A setting as its type: times in milliseconds, sizes in bytes. */
  read<Name extends SettingName>(name: Name): SettingValue<Name> {
    return this.#current.read(name);
  }

  isModifiable(name: string): boolean {
    if (name === "spark.sql.warehouse.dir") return false;
    return /^(spark|firesteel)\.sql\./.test(name) || !Object.hasOwn(settings, name);
  }

  set(name: string, value: string | number | boolean): void {
    this.#checkModifiable(name);
    if (!["string", "number", "boolean"].includes(typeof value)) {
      throw invalidArgument(name, "text, a number or a boolean", value);
    }
    if (name === "spark.sql.session.timeZone" && !findZone(String(value))) {
      const message = `There is no time zone "${value}". Give one such as UTC, +05:30 or Europe/Paris.`;
      throw new FiresteelError("INVALID_CONF_VALUE.TIME_ZONE", message);
    }
    this.#current = new Conf({ ...this.getAll(), [name]: String(value) });
    const warning = unknownSettingWarning(name);
    if (warning) warn(warning);
  }

  /** Goes back to the default. */
  unset(name: string): void {
    this.#checkModifiable(name);
    this.#current = new Conf(Object.fromEntries(Object.entries(this.getAll()).filter(([key]) => key !== name)));
  }

  /** @internal Goes back to what the session started with: one setting, or all. */
  reset(name?: string): void {
    if (name === undefined) this.#current = this.#initial;
    else if (this.#initial.contains(name)) this.set(name, this.#initial.get(name, ""));
    else this.unset(name);
  }

  #checkModifiable(name: string): void {
    if (this.isModifiable(name)) return;
    throw new FiresteelError(
      "CANNOT_MODIFY_CONFIG",
      `${name} cannot change while a session runs. Give it to Session.builder().config(), or to --conf.`,
    );
  }
}
