/**
 * Marks an object that must stay where it is. Its value completes the sentence "Cannot send `x` to executors: it
 * holds ...", and gives the remedy.
 */
export const staysOnDriver: unique symbol = Symbol.for("firesteel.staysOnDriver");

export interface Refusal {
  what: string;
  remedy: string;
}

/** Names a method by which an object sends a stand-in: a task sees `revive(state)` in its place. */
export const travelsAs: unique symbol = Symbol.for("firesteel.travelsAs");

export interface StandIn<State = unknown> {
  /** Travels like any function, so an export of Firesteel or of a package goes by reference. */
  revive: (state: State) => unknown;
  state: State;
}

/** A value and all that it refers to, frozen at one moment. It is plain data, safe to keep and to send. */
export interface Closure<T> {
  /** Unique within the application, so workers can keep what they compiled. */
  id: string;
  bytes: Uint8Array;
  /** Never set: it carries the type. */
  value?: T;
}

/** One class as the driver last saw it, with all that its methods use. */
export interface ShippedClass {
  id: string;
  /** Rises whenever `bytes` change. */
  version: number;
  bytes: Uint8Array;
  /** Whether its methods use a stand-in, such as an accumulator, which each task needs anew. */
  perTask: boolean;
}

/** A class as it was when a closure that may use it was captured. */
export interface ClassState {
  shipped: ShippedClass;
  /** The driver's objects for which it holds stand-ins. */
  attachments: object[];
  /** `file:line` of the class. */
  place: string;
  /** False if the closure does not hold the class, and only seems to call its methods on records. */
  isNamed: boolean;
}

export interface Capture<T> {
  closure: Closure<T>;
  /** The driver's objects that sent a stand-in, such as broadcasts. */
  attachments: object[];
  /** Things that will run but may surprise, such as an assignment to a captured variable. */
  warnings: string[];
  classes: ClassState[];
}
