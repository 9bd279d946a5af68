/** Names classes so that a record is an instance of the same class in every thread of an application. */
export interface ClassTable {
  /** A name that every thread can resolve. Throws, saying why, if the class cannot travel. */
  nameOf(prototype: object): string;
  prototypeOf(name: string): object;
  /** The class of a prototype that has been named or resolved, if the prototype does not say it by itself. */
  constructorOf?(prototype: object): unknown;
  /** Absent where records outlive their program. Undefined for a class that has no private members after all. */
  privateStateOf?(prototype: object): PrivateState | undefined;
}

/** decimal.js and big.js give each instance its class as a property of its own. This is what that property holds. */
export function classOf(instance: object, classes: ClassTable): unknown {
  const prototype: object | null = Object.getPrototypeOf(instance);
  return prototype && (classes.constructorOf?.(prototype) ?? prototype.constructor);
}

/** Reaches the `#private` fields of one class's instances, always in the same order. */
export interface PrivateState {
  read(instance: object): unknown[];
  /** An instance that has the fields and no properties. `hints` are the values of the fields, where they are primitive. */
  create(hints: unknown[]): object;
  write(instance: object, values: unknown[]): void;
}
