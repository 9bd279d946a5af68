import { basename, dirname } from "node:path";
import type { AnyNode } from "acorn";
import type { SetUp } from "../class-registry.js";
import { pathOf } from "../installation.js";
import { recoverScripts, type Script, userScripts } from "./scripts.js";
import { type SetUpStatement, setUpStatementsOf } from "./set-up-statements.js";
import { standaloneTextOf } from "./set-up-text.js";
import { nodesAround, programOf, statementsOf } from "./syntax.js";

/** Calls that add to a package, so that their order hardly matters. */
const ADDS = /\b(extend|use|mixin|plugin|register\w+|enable\w+)$/;

/** What the program has done to the packages that its tasks use. Workers repeat what they can, and the rest is warned of. */
export class PackageSetUps {
  /** In the order in which the driver ran them. It only grows. */
  readonly repeated: SetUp[] = [];
  private readonly done: Set<SetUpStatement> = new Set();
  private readonly warned: Set<SetUpStatement> = new Set();
  private readonly texts: Map<SetUpStatement, string | undefined> = new Map();
  /** Seen to lie ahead of the running code. */
  private readonly awaited: Set<SetUpStatement> = new Set();

  /**
   * Call it within the user's own call, since the stack tells which statements have run. Gives warnings.
   *
   * @param shippedCode The user's code that travels, which may set a package up by itself.
   */
  update(packages: Set<string>, shippedCode: string[], site: string): string[] {
    const all = statementsFor(packages);
    const open = all.filter((statement) => !this.done.has(statement));
    const frames = open.length > 0 ? stackFrames() : [];
    return open.flatMap((statement) => {
      const hasRun = this.hasRun(statement, frames);
      if (hasRun === false) return [];
      const text = hasRun && isOrderKnown(statement, all) ? this.textOf(statement) : undefined;
      const { script, place, packageName } = statement;
      if (text !== undefined) {
        this.done.add(statement);
        this.repeated.push({ text, place, module: script.module });
        return [];
      }
      if (shippedCode.length === 0 || isMeantForWorkers(statement, shippedCode)) return [];
      if (this.warned.has(statement)) return [];
      this.warned.add(statement);
      return (
        `${place} sets up \`${packageName}\` on the driver only, and the function at ${site} uses it. Executors load ` +
        "each package afresh, and cannot repeat this statement. Put it at the top level of its file, with constant " +
        "arguments, or set the package up for tasks inside perWorker(() => ...)."
      );
    });
  }

  private textOf(statement: SetUpStatement): string | undefined {
    if (!this.texts.has(statement))
      this.texts.set(statement, statement.isRepeatable ? standaloneTextOf(statement) : undefined);
    return this.texts.get(statement);
  }

  /** Undefined if there is no telling, as for a statement under an `if`, or in a function that is not running. */
  private hasRun(statement: SetUpStatement, frames: NodeJS.CallSite[]): boolean | undefined {
    const { script, node } = statement;
    if (node.type === "ImportDeclaration") return true;
    const owner = ownerAt(script, node.start);
    if (!statementsOf("params" in owner ? owner.body : owner).includes(node)) return undefined;
    const position = frames
      .filter((frame) => pathOf(frame.getFileName() ?? "") === script.file)
      .map((frame) => frame.getPosition())
      .find((offset) => ownerAt(script, offset) === owner);
    if (position === undefined) return owner.type === "Program" && !this.awaited.has(statement) ? true : undefined;
    if (position < node.end) this.awaited.add(statement);
    return position >= node.end;
  }
}

function statementsFor(packages: Set<string>): SetUpStatement[] {
  const names = [...packages];
  recoverScripts(names);
  const scripts = userScripts().filter(({ source }) => names.some((name) => source.includes(name)));
  // A plugin that is imported for its effect is named after its package, as moment-timezone is.
  const applies = ({ packageName }: SetUpStatement): boolean =>
    names.some((name) => packageName === name || packageName.startsWith(`${name}-`));
  const changing = scripts.filter((script) => setUpStatementsOf(script).some(applies));
  const ordered = changing.length > 1 ? inOrderOfRunning().filter((script) => changing.includes(script)) : changing;
  return ordered.flatMap(setUpStatementsOf).filter(applies);
}

/** Whether it lies in a call of `perWorker`, or the code that travels does the same. */
function isMeantForWorkers({ script, node, target }: SetUpStatement, shippedCode: string[]): boolean {
  const { source } = script;
  const isPerWorker = (around: AnyNode): boolean =>
    around.type === "CallExpression" && /\bperWorker\)?$/.test(source.slice(around.callee.start, around.callee.end));
  const opening = /^[^(=]*[(=]?/.exec(source.slice(source.indexOf(target, node.start) + target.length, node.end));
  return (
    nodesAround(programOf(script) as AnyNode, node.start).some(isPerWorker) ||
    shippedCode.some((code) => code.includes(target + opening?.[0]))
  );
}

/** A function may run many times, so which of two of its calls to `set` came last cannot be read from the source. */
function isOrderKnown(statement: SetUpStatement, all: SetUpStatement[]): boolean {
  const { script, node, target } = statement;
  if (ownerAt(script, node.start).type === "Program" || ADDS.test(target)) return true;
  const method = (text: string): string | undefined => text.split(".").at(-1);
  return !all.some((other) => other !== statement && method(other.target) === method(target));
}

/** The function, or else the module, whose own code is at `offset`. */
function ownerAt(script: Script, offset: number): AnyNode {
  const program = programOf(script) as AnyNode;
  return nodesAround(program, offset).findLast((node) => "params" in node) ?? program;
}

/** Each module after those that it imports, which are recognised by their file names. */
function inOrderOfRunning(): Script[] {
  const stem = (path: string): string => basename(path).replace(/\.[cm]?[jt]sx?$/, "");
  const nameOf = (path: string): string => (stem(path) === "index" ? basename(dirname(path)) : stem(path));
  const scripts = userScripts();
  const [entered, ordered] = [new Set<Script>(), [] as Script[]];
  const visit = (script: Script): void => {
    if (entered.has(script)) return;
    entered.add(script);
    for (const [, specifier] of script.source.matchAll(/\b(?:from|import|require)\s*\(?["']([^"']+)["']/g)) {
      scripts.filter(({ file }) => nameOf(file) === nameOf(specifier)).forEach(visit);
    }
    ordered.push(script);
  };
  scripts.forEach(visit);
  return ordered;
}

function stackFrames(): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, { prepareStackTrace: (_: Error, frames: unknown) => frames, stackTraceLimit: Infinity });
  try {
    return new Error().stack as unknown as NodeJS.CallSite[];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
