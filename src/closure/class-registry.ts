import type { PrivateState } from "../records/class-table.js";
import type { AnyFunction } from "./builders.js";
import type { ClassState, ShippedClass } from "./travel.js";

/** A statement by which the program set up a package, made to stand alone. */
export interface SetUp {
  text: string;
  /** `file:line`. */
  place: string;
  /** The module from which its imports resolve. */
  module: string;
}

/** The driver's part in naming classes. It is plugged in, so that workers never load the parser or the inspector. */
export interface ClassSender {
  nameOf(prototype: object): string;
  privateStateOf(prototype: object, classes: AnyFunction[]): PrivateState;
  shipped(): ShippedClass[];
  setUps(): SetUp[];
  attachments(settled: ClassState[]): object[];
}

/** This thread's one class for each id: the original on the driver, and its copy on a worker. */
export const classesById: Map<string, AnyFunction> = new Map();
export const classIds: WeakMap<object, string> = new WeakMap();

/** Symbols need an identity as classes do, since a class outlives the closure that brought it. */
export const symbolsById: Map<string, symbol> = new Map();

export const thisThread: { sender?: ClassSender; captures: boolean; loads: boolean } = {
  captures: false,
  loads: false,
};

export function registerClass(id: string, type: AnyFunction): void {
  classesById.set(id, type);
  classIds.set(type, id);
}
