import { type Runtime, Session } from "node:inspector";
import type { AnyFunction } from "../builders.js";

/** One level of the variables around a function, copied at the moment of asking. */
export interface Scope {
  /** Such as "Module", "Block" or "Closure (main)". */
  description: string;
  object: Record<string, unknown>;
  /** The variables whose declarations have not run. Absent if there are none, or if this Node does not tell. */
  unavailable?: Set<string>;
}

export interface Location {
  scriptId: string;
  lineNumber: number;
  columnNumber: number;
}

/** What V8 knows of a value and JavaScript cannot ask. */
export interface Internals {
  /** Absent for a native or a bound function. */
  location?: Location;
  /** From the innermost out, without the global one. */
  scopes: Scope[];
  bound?: [target: AnyFunction, self: unknown, ...args: unknown[]];
  proxy?: [target: object, handler: object];
  /** Of a WeakMap or a WeakSet, whose entries have no key. */
  entries?: { key?: object; value: unknown }[];
  /** In the order of their creation, so a base class's come first. */
  privateFields: [name: string, value: unknown][];
}

type Properties = Runtime.GetPropertiesReturnType & { privateProperties?: Runtime.InternalPropertyDescriptor[] };

const GROUP = "firesteel";
const HATCH = "__firesteelHatch";
/** The inspector speaks in ids. Values pass between it and this module through one object that both can reach. */
const hatch: { value?: unknown } = {};
let connection: { session: Session; hatchId: string } | undefined;

export function inspect(value: object): Internals {
  hatch.value = value;
  try {
    const { objectId } = callOnHatch("function () { return this.value; }", []);
    const found = post<Properties>("Runtime.getProperties", {
      objectId,
      ownProperties: true,
      nonIndexedPropertiesOnly: true,
    });
    const slots = new Map(found.internalProperties?.map((slot) => [slot.name, slot.value]));
    const read = (...names: string[]): unknown[] => valuesOf(names.map((name) => slots.get(`[[${name}]]`)));
    const fields = found.privateProperties?.filter((field) => field.value) ?? [];
    const fieldValues = valuesOf(fields.map((field) => field.value));
    const internals: Internals = {
      location: slots.get("[[FunctionLocation]]")?.value,
      scopes: slots.has("[[Scopes]]") ? Array.from(read("Scopes")[0] as Scope[]) : [],
      privateFields: fields.map(({ name }, i) => [name, fieldValues[i]]),
    };
    if (internals.scopes.at(-1)?.description === "Global") internals.scopes.pop();
    internals.scopes = internals.scopes.map(readable);
    if (slots.has("[[TargetFunction]]")) {
      const [target, self, args] = read("TargetFunction", "BoundThis", "BoundArgs");
      internals.bound = [target as AnyFunction, self, ...(args as unknown[])];
    }
    if (slots.has("[[Handler]]")) internals.proxy = read("Target", "Handler") as [object, object];
    if (slots.has("[[Entries]]")) internals.entries = Array.from(read("Entries")[0] as []);
    return internals;
  } finally {
    hatch.value = undefined;
    post("Runtime.releaseObjectGroup", { objectGroup: GROUP });
  }
}

/** From Node 22, reading a variable whose declaration has not run throws. */
function readable(scope: Scope): Scope {
  const unavailable = Object.keys(scope.object).filter((name) => {
    try {
      return (Reflect.get(scope.object, name), false);
    } catch {
      return true;
    }
  });
  if (unavailable.length === 0) return scope;
  const object: Scope["object"] = Object.create(null);
  for (const name of Object.keys(scope.object))
    object[name] = unavailable.includes(name) ? undefined : scope.object[name];
  return { description: scope.description, object, unavailable: new Set(unavailable) };
}

/**
 * An expression that is run as a debugger's console runs it may name private fields from outside their class, though not
 * within a function. It has `input` under the name that `write` is given.
 */
export function evaluateAsConsole(write: (input: string) => string, input: unknown): unknown {
  const { session } = connect();
  const exchange = { input, output: undefined, isDone: false };
  Reflect.set(globalThis, HATCH, exchange);
  try {
    // The code runs at once, though in this mode the answer comes later.
    const expression = `${HATCH}.output = ${write(`${HATCH}.input`)}, ${HATCH}.isDone = true`;
    session.post("Runtime.evaluate", { expression, replMode: true });
    if (!exchange.isDone) throw new Error("The inspector could not reach an object's private fields.");
    return exchange.output;
  } finally {
    Reflect.deleteProperty(globalThis, HATCH);
  }
}

/** A session within its own thread answers before `post` returns. */
export function post<Result>(method: string, parameters: object = {}): Result {
  return ask(connect().session, method, parameters);
}

/** The events of one kind that `action` causes. */
export function eventsDuring<Event>(name: string, action: (events: Event[]) => void): Event[] {
  const events: Event[] = [];
  const listener = ({ params }: { params: Event }): number => events.push(params);
  const { session } = connect();
  session.on(name, listener);
  try {
    action(events);
  } finally {
    session.off(name, listener);
  }
  return events;
}

function ask<Result>(session: Session, method: string, parameters: object): Result {
  let answer: [Error | null, unknown] = [new Error(`The inspector did not answer ${method}`), undefined];
  session.post(method, parameters, (error, result) => (answer = [error, result]));
  if (answer[0]) throw answer[0];
  return answer[1] as Result;
}

function connect(): { session: Session; hatchId: string } {
  if (connection) return connection;
  const session = new Session();
  session.connect();
  Reflect.set(globalThis, HATCH, hatch);
  const { result } = ask<Runtime.EvaluateReturnType>(session, "Runtime.evaluate", { expression: HATCH });
  Reflect.deleteProperty(globalThis, HATCH);
  return (connection = { session, hatchId: result.objectId as string });
}

function callOnHatch(functionDeclaration: string, args: Runtime.CallArgument[]): Runtime.RemoteObject {
  const call = { objectId: connect().hatchId, functionDeclaration, arguments: args, objectGroup: GROUP };
  return post<Runtime.CallFunctionOnReturnType>("Runtime.callFunctionOn", call).result;
}

function valuesOf(remotes: (Runtime.RemoteObject | undefined)[]): unknown[] {
  if (remotes.length === 0) return [];
  const args = remotes.map((remote) => {
    const { objectId, unserializableValue, value } = remote ?? {};
    return objectId ? { objectId } : unserializableValue ? { unserializableValue } : { value };
  });
  callOnHatch("function (...values) { this.value = values; }", args);
  return hatch.value as unknown[];
}
