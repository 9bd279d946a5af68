import { PermanentError } from "../config/errors.js";
import type { PrivateState } from "../records/class-table.js";
import { type AnyFunction, ownerOf, sourceOf } from "./builders.js";
import { classIds, thisThread } from "./class-registry.js";
import { kindOf } from "../records/object-kind.js";
import { type BuiltClass, builtClasses } from "./worker/built-class.js";

const states = new WeakMap<object, PrivateState | undefined>();

/** Throws if the class has private members that this thread cannot reach. */
export function privateStateOf(prototype: object): PrivateState | undefined {
  if (!states.has(prototype)) states.set(prototype, findState(prototype));
  return states.get(prototype);
}

function findState(prototype: object): PrivateState | undefined {
  const classes: AnyFunction[] = [];
  for (let level: object | null = prototype; level; level = Object.getPrototypeOf(level)) {
    const owner = ownerOf(level);
    if (owner && privateMemberOf(sourceOf(owner))) classes.unshift(owner);
  }
  if (classes.length === 0) return undefined;
  const { base, hasPrivateFields } = kindOf(Object.create(prototype));
  const built = classes.flatMap((type) => builtClasses.get(type) ?? []);
  if (base === "Object" && hasPrivateFields) {
    if (built.length === classes.length) return stateOnWorker(prototype, built);
    const isOwn = classes.every((type) => classIds.has(type));
    if (thisThread.sender && isOwn) return thisThread.sender.privateStateOf(prototype, classes);
  }
  const type = classes.find((candidate) => !classIds.has(candidate)) ?? classes[0];
  throw new PermanentError(
    "CLASS_NOT_SERIALIZABLE",
    `${type.name} has the private member ${privateMemberOf(sourceOf(type))}, which a record keeps only for a class of ` +
      "the program that extends no built-in type. Map the record to plain data.",
  );
}

/** A worker's copy of a class has hooks for its fields, and can be constructed without running its author's code. */
function stateOnWorker(prototype: object, classes: BuiltClass[]): PrivateState {
  const fields = classes.flatMap(({ instance: { runtime } }) =>
    Object.entries(runtime.getPrivate).map(([name, get]) => ({ get, set: runtime.setPrivate[name] })),
  );
  return {
    read: (instance) => fields.map(({ get }) => get(instance)),
    create: () =>
      Object.setPrototypeOf(
        classes.reduce((instance, built) => built.brand(instance), {}),
        prototype,
      ),
    write: (instance, values) => fields.forEach(({ set }, i) => set(instance, values[i])),
  };
}

function privateMemberOf(classSource: string): string | undefined {
  for (const [, name] of classSource.matchAll(/[\w$)\]?]\.(#[\p{ID_Start}_$][\w$]*)/gu)) {
    const escaped = name.replaceAll("$", "\\$");
    const declaration = new RegExp(
      `(\\bstatic\\s*(?:(?:async|get|set)\\s*)?\\*?\\s*|[\\s;{}*\\w])${escaped}\\s*[;=(}\\n]`,
    );
    if (declaration.exec(classSource)?.[1].startsWith("static") === false) return name;
  }
  return undefined;
}
