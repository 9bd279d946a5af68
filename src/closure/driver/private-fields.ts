import type { AnyNode } from "acorn";
import { messageOf, PermanentError } from "../../config/errors.js";
import type { PrivateState } from "../../records/class-table.js";
import { type AnyFunction, ownerOf } from "../builders.js";
import { surroundingsOf, type Use } from "./free-names.js";
import { evaluateAsConsole, inspect } from "./inspection.js";
import { originOf, parsedSourceOf } from "./provenance.js";
import { nodesAround, programOf } from "./syntax.js";
import { CHANGING_METHODS } from "./warnings.js";

/**
 * The driver has the program's own class, with no hooks. The inspector reads and writes its fields, but only its
 * constructor can give them to an object. So that is run, and all that it set is then replaced.
 *
 * @param classes Those of the prototype's classes that have private members, from the base down.
 */
export function privateStateOnDriver(prototype: object, classes: AnyFunction[]): PrivateState {
  const type = ownerOf(prototype) as AnyFunction;
  const names = classes.flatMap((owner) => parsedSourceOf(owner)?.shape?.privateFields ?? []);
  const repeated = names.find((name, i) => names.indexOf(name) !== i);
  const obstacle = repeated ? `two of its classes have a field ${repeated}` : effectOfConstructing(prototype);
  const refuse = (reason: string): never => {
    throw new PermanentError(
      "CLASS_NOT_SERIALIZABLE",
      `The driver cannot rebuild a record of the class ${type.name} (${parsedSourceOf(type)?.place}). Only its ` +
        `constructor can make #private fields, and ${reason}.\n` +
        "  Map the records to plain data before the action, or use ordinary fields (TypeScript's `private` is one).",
    );
  };
  const attempts: ((hints: unknown[]) => unknown[])[] = [
    (hints) => hints,
    (hints) => [Object.fromEntries(names.map((name, i) => [name.slice(1), hints[i]]))],
    () => [],
  ];
  return {
    read: (instance) =>
      repeated
        ? inspect(instance).privateFields.map(([, value]) => value)
        : (evaluateAsConsole((input) => `[${names.map((name) => `${input}.${name}`)}]`, instance) as unknown[]),
    write(instance, values) {
      const assignments = (input: string): string =>
        `[${names.map((name, i) => `${input}.instance.${name} = ${input}.values[${i}]`)}]`;
      evaluateAsConsole(assignments, { instance, values });
    },
    create(hints) {
      if (obstacle) refuse(obstacle);
      let failure: unknown;
      for (const argumentsFor of attempts) {
        try {
          return withoutProperties(Reflect.construct(type, argumentsFor(hints)), prototype);
        } catch (error) {
          failure ??= error;
        }
      }
      return refuse(`it fails when given their values: ${messageOf(failure)}`);
    },
  };
}

function withoutProperties(instance: object, prototype: object): object {
  const isFresh = Object.getPrototypeOf(instance) === prototype && Object.isExtensible(instance);
  if (isFresh && Reflect.ownKeys(instance).every((key) => Reflect.deleteProperty(instance, key))) return instance;
  throw new Error("it freezes the object, or returns another");
}

/** Why the constructors must not run again, as far as their own text shows. */
function effectOfConstructing(prototype: object): string | undefined {
  for (let level: object | null = prototype; level; level = Object.getPrototypeOf(level)) {
    const owner = ownerOf(level);
    for (const part of owner && originOf(owner) === "user" ? constructionOf(owner) : []) {
      for (const [name, use] of surroundingsOf(part, new Set(), false).names) {
        if (use.assigned || use.changed || callsChangingMethod(use)) return `running it again would change \`${name}\``;
      }
    }
  }
  return undefined;
}

/** A class's constructor, and the first values of its fields. */
function constructionOf(type: AnyFunction): AnyNode[] {
  const source = parsedSourceOf(type);
  const program = source && programOf(source.script);
  const found = program && nodesAround(program, source.offset).at(-1);
  if (found?.type !== "ClassDeclaration" && found?.type !== "ClassExpression") return [];
  return found.body.body.flatMap((member) => {
    if (member.type === "MethodDefinition") return member.kind === "constructor" ? member.value : [];
    return (member.type === "PropertyDefinition" && !member.static && member.value) || [];
  });
}

function callsChangingMethod({ parts }: Use): boolean {
  return [...parts].some(([key, part]) => (part.called && CHANGING_METHODS.has(key)) || callsChangingMethod(part));
}
