import type * as Ast from "acorn";
import { RUNTIME } from "../graph.js";

export interface Edit {
  start: number;
  end: number;
  text: string;
}

export interface Member {
  /** As `toString` gives it. Empty for a field. */
  text: string;
  isStatic: boolean;
  part: "value" | "get" | "set";
  /** Absent if it is computed. */
  key: string | undefined;
  /** The variable and properties that give a computed key, if it is that simple. */
  keyPath: string[] | undefined;
}

export interface ClassShape {
  /** Public methods and accessors, and fields with computed keys. */
  members: Member[];
  privateFields: string[];
  privateStatics: string[];
  /** The text of each arrow that is a field's first value, and whether that field is static. */
  arrows: { text: string; isStatic: boolean; usesPrivate: boolean }[];
  /** Whether instances carry private fields or methods. */
  brands: boolean;
}

/**
 * Rewrites a class so that defining it runs none of its author's code. Its parent and computed keys are handed in, and
 * its static fields are copied as they stand on the driver.
 */
export function rewriteClass(node: Ast.Class, text: string, edits: Edit[], skipped: Set<Ast.AnyNode>): ClassShape {
  const shape: ClassShape = { members: [], privateFields: [], privateStatics: [], arrows: [], brands: false };
  const replace = (part: Ast.AnyNode, replacement: string): void => {
    edits.push({ start: part.start, end: part.end, text: replacement });
    skipped.add(part);
  };
  if (node.superClass) replace(node.superClass, ` ${RUNTIME}.parent`);
  let computedKeys = 0;
  for (const member of node.body.body) {
    const isField = member.type === "PropertyDefinition";
    const arrow = isField ? arrowIn(member.value) : undefined;
    if (isField && arrow) {
      const arrowText = text.slice(arrow.start, arrow.end);
      // A static field's text is dropped, and with it the knowledge of which variables it uses.
      const usesPrivate = !member.static && arrowText.includes(".#") && !/\b(import|super)\b/.test(arrowText);
      shape.arrows.push({ text: arrowText, isStatic: member.static, usesPrivate });
    }
    if (member.type === "StaticBlock") replace(member, ";");
    else if (member.key.type === "PrivateIdentifier") {
      const name = `#${member.key.name}`;
      shape.brands ||= !member.static;
      if (isField) (member.static ? shape.privateStatics : shape.privateFields).push(name);
      if (isField && member.static) replace(member, `static ${name};`);
    } else if (isField && member.static) replace(member, ";");
    else if (isField ? member.computed : member.kind !== "constructor") {
      shape.members.push(describe(member, text));
      if (member.computed) replace(member.key, `${RUNTIME}.keys[${computedKeys++}]`);
    }
  }
  if (shape.brands) skipConstructionWhileReviving(node, text, edits);
  const setters = [...shape.privateFields, ...shape.privateStatics].map(
    (name) => `${RUNTIME}.setPrivate["${name}"] = (target, value) => { target.${name} = value; };`,
  );
  const getters = shape.privateFields.map((name) => `${RUNTIME}.getPrivate["${name}"] = (target) => target.${name};`);
  const makers = shape.arrows.flatMap(({ text: arrow, usesPrivate }, i) =>
    usesPrivate ? [`${RUNTIME}.arrows[${i}] = function () { return ${arrow}; };`] : [],
  );
  const hooks = [...setters, ...getters, ...makers];
  if (hooks.length > 0) edits.push(insertion(node.end - 1, `;static { ${hooks.join(" ")} }`));
  return shape;
}

/** A compiler may wrap the arrow in a call that names it. */
function arrowIn(value: Ast.Expression | null | undefined): Ast.ArrowFunctionExpression | undefined {
  const inner = value?.type === "CallExpression" ? value.arguments[0] : value;
  return inner?.type === "ArrowFunctionExpression" ? inner : undefined;
}

function describe(member: Ast.MethodDefinition | Ast.PropertyDefinition, source: string): Member {
  const { key, computed, static: isStatic } = member;
  const isMethod = member.type === "MethodDefinition";
  const text = isMethod ? source.slice(member.start, member.end) : "";
  const keyText = source.slice(key.start, key.end);
  return {
    text: isStatic ? text.replace(/^static\s*/, "") : text,
    isStatic,
    part: isMethod && (member.kind === "get" || member.kind === "set") ? member.kind : "value",
    key: key.type === "Literal" && !computed ? String(key.value) : computed ? undefined : keyText,
    keyPath: computed && /^[\w$.]+$/.test(keyText) ? keyText.split(".") : undefined,
  };
}

function skipConstructionWhileReviving(node: Ast.Class, text: string, edits: Edit[]): void {
  for (const member of node.body.body) {
    if (member.type === "PropertyDefinition" && !member.static && member.value) {
      edits.push(insertion(member.value.start, `${RUNTIME}.reviving ? undefined : `));
    }
    if (member.type !== "MethodDefinition" || member.kind !== "constructor") continue;
    // The constructor becomes an arrow inside a new one, so that not even its parameters' defaults run.
    const { start, body, end } = member.value;
    const args = `${RUNTIME}Args`;
    const guard = `if (${RUNTIME}.reviving) { ${node.superClass ? "super();" : ""} return; }`;
    edits.push(insertion(start, `(...${args}) { ${guard} return (`));
    edits.push(insertion(start + text.slice(start, body.start).lastIndexOf(")") + 1, "=>"));
    edits.push(insertion(end, `)(...${args}); }`));
  }
}

function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}
