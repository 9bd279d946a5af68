import * as Ast from "acorn";

/** How code uses a value: as a whole, or only through properties that it names. */
export interface Use {
  whole: boolean;
  /** Called as a method, so it gets its holder as `this`. */
  called: boolean;
  parts: Map<string, Use>;
}

export interface FreeName extends Use {
  assigned: boolean;
  /** One of its properties is assigned or deleted. */
  changed: boolean;
}

export interface Surroundings {
  /** The variables that the function takes from outside. */
  names: Map<string, FreeName>;
  /** The function's own `this` or, for an arrow, the one around it. */
  self: FreeName | undefined;
  /** What ties it to the class or function that it was written in: `super`, `#name`, `arguments`, `new.target`. */
  ties: Set<string>;
  /** Each `import.meta` and `import()`. */
  moduleUses: (Ast.MetaProperty | Ast.ImportExpression)[];
  /** It calls `eval` on something other than a literal, so it may use variables beyond `names`. */
  evaluatesUnknownText: boolean;
}

type Node = Ast.AnyNode;
type Access = "read" | "call" | "write";
const OWN_CONTEXT = ["this", "super", "arguments", "new.target"];

/**
 * @param skipped Parts of the text that will not run on a worker.
 * @param isDeclaration A declared function's name is a variable of the scope around it.
 */
export function surroundingsOf(root: Node, skipped: Set<Node>, isDeclaration: boolean): Surroundings {
  const walker = new Walker(skipped);
  if (root.type === "FunctionExpression") {
    walker.within(
      root.id && !isDeclaration ? [root.id.name, "arguments", "new.target"] : ["arguments", "new.target"],
      () => walker.callable(root),
    );
  } else walker.visit(root);
  const { names, moduleUses, evaluatesUnknownText } = walker;
  const self = names.get("this");
  names.delete("this");
  const ties = new Set([...names.keys()].filter((name) => OWN_CONTEXT.includes(name) || name.startsWith("#")));
  for (const tie of ties) names.delete(tie);
  return { names, self, ties, moduleUses, evaluatesUnknownText };
}

class Walker {
  readonly names: Map<string, FreeName> = new Map();
  readonly moduleUses: Surroundings["moduleUses"] = [];
  evaluatesUnknownText: boolean = false;
  private readonly scopes: string[][] = [];

  constructor(private readonly skipped: Set<Node>) {}

  within(names: string[], action: () => void): void {
    this.scopes.push(names);
    action();
    this.scopes.pop();
  }

  callable({ params, body }: Ast.Function): void {
    this.within(params.flatMap(boundBy), () => {
      for (const parameter of params) this.target(parameter);
      this.within(hoistedIn(body), () => this.visit(body));
    });
  }

  visit(node: Node | null | undefined, access: Access = "read"): void {
    if (!node || this.skipped.has(node)) return;
    switch (node.type) {
      case "Identifier":
      case "ThisExpression":
      case "MemberExpression":
        return this.reference(node, access);
      case "ChainExpression":
        return this.visit(node.expression, access);
      case "Super":
        return this.note("super", [], "read");
      case "PrivateIdentifier":
        return this.note(`#${node.name}`, [], "read");
      case "MetaProperty":
        if (node.meta.name === "new") return this.note("new.target", [], "read");
        return void this.moduleUses.push(node);
      case "ImportExpression":
        this.moduleUses.push(node);
        return this.children(node);
      case "CallExpression":
        this.visit(node.callee, "call");
        if (node.callee.type === "Identifier" && node.callee.name === "eval") this.evaluated(node.arguments[0]);
        return node.arguments.forEach((argument) => this.visit(argument));
      case "TaggedTemplateExpression":
        this.visit(node.tag, "call");
        return this.visit(node.quasi);
      case "AssignmentExpression":
        this.target(node.left);
        return this.visit(node.right);
      case "UpdateExpression":
        return this.target(node.argument);
      case "UnaryExpression":
        return this.visit(node.argument, node.operator === "delete" ? "write" : "read");
      case "VariableDeclarator":
        this.target(node.id);
        return this.visit(node.init);
      case "ArrowFunctionExpression":
        return this.callable(node);
      case "FunctionExpression":
      case "FunctionDeclaration":
        return this.within(node.id ? [...OWN_CONTEXT, node.id.name] : OWN_CONTEXT, () => this.callable(node));
      case "ClassExpression":
      case "ClassDeclaration":
        return this.within([node.id?.name ?? "", ...privateNamesOf(node)], () => {
          this.visit(node.superClass);
          this.children(node.body);
        });
      case "Property":
      case "MethodDefinition":
        if (node.computed) this.visit(node.key);
        return this.visit(node.value);
      case "PropertyDefinition":
        if (node.computed) this.visit(node.key);
        return this.within(OWN_CONTEXT, () => this.visit(node.value));
      case "StaticBlock":
        return this.within([...OWN_CONTEXT, ...hoistedIn(node), ...declaredBy(node.body)], () => this.children(node));
      case "BlockStatement":
        return this.within(declaredBy(node.body), () => this.children(node));
      case "SwitchStatement":
        this.visit(node.discriminant);
        return this.within(declaredBy(node.cases.flatMap((branch) => branch.consequent)), () =>
          node.cases.forEach((branch) => this.visit(branch)),
        );
      case "ForStatement":
        return this.within(declaredBy(node.init ? [node.init] : []), () => this.children(node));
      case "ForInStatement":
      case "ForOfStatement":
        return this.within(declaredBy([node.left]), () => {
          this.target(node.left);
          this.visit(node.right);
          this.visit(node.body);
        });
      case "CatchClause":
        return this.within(boundBy(node.param), () => {
          this.target(node.param);
          this.visit(node.body);
        });
      case "LabeledStatement":
        return this.visit(node.body);
      case "BreakStatement":
      case "ContinueStatement":
        return;
      default:
        return this.children(node);
    }
  }

  private evaluated(argument: Node | undefined): void {
    const isFixed = argument?.type === "TemplateLiteral" && argument.expressions.length === 0;
    const text = isFixed ? argument.quasis[0].value.cooked : argument?.type === "Literal" && argument.value;
    if (typeof text !== "string") return void (this.evaluatesUnknownText = true);
    try {
      const program = Ast.parse(text, { ecmaVersion: "latest" });
      const uses = this.moduleUses.length;
      this.within(declaredBy(program.body), () => this.children(program));
      // Their offsets are in the string, not in the function.
      this.moduleUses.length = uses;
    } catch {
      // It fails on a worker as it would here.
    }
  }

  private children(node: Node): void {
    for (const child of childrenOf(node)) this.visit(child);
  }

  /** Something that is assigned or declared. A declared name is in scope already, so it is never noted. */
  private target(node: Node | null | undefined): void {
    switch (node?.type) {
      case "ObjectPattern":
      case "ArrayPattern":
      case "RestElement":
        return childrenOf(node).forEach((child) => this.target(child));
      case "Property":
        if (node.computed) this.visit(node.key);
        return this.target(node.value);
      case "AssignmentPattern":
        this.target(node.left);
        return this.visit(node.right);
      default:
        return this.visit(node, "write");
    }
  }

  private reference(node: Node, access: Access): void {
    let keys: string[] = [];
    let root = node;
    const changes = access === "write" && node.type === "MemberExpression";
    for (; root.type === "MemberExpression"; root = root.object) {
      const { property, computed } = root;
      if (!computed && property.type === "Identifier") keys.unshift(property.name);
      else if (property.type === "Literal") keys.unshift(String(property.value));
      else {
        this.visit(property);
        keys = [];
        access = "read";
      }
    }
    if (root.type === "Identifier") this.note(root.name, keys, access, changes);
    else if (root.type === "ThisExpression") this.note("this", keys, access, changes);
    else this.visit(root);
  }

  private note(name: string, keys: string[], access: Access, changes: boolean = false): void {
    if (this.scopes.some((scope) => scope.includes(name))) return;
    const free = this.names.get(name) ?? { ...newUse(), assigned: false, changed: false };
    this.names.set(name, free);
    free.changed ||= changes;
    free.assigned ||= access === "write" && !changes;
    let use: Use = free;
    for (const key of keys) {
      if (!use.parts.has(key)) use.parts.set(key, newUse());
      use = use.parts.get(key) as Use;
    }
    use.whole = true;
    use.called ||= access === "call";
  }
}

export function newUse(): Use {
  return { whole: false, called: false, parts: new Map() };
}

export function childrenOf(node: Node): Node[] {
  return Object.values(node)
    .flat()
    .filter((child) => typeof child?.type === "string");
}

export function boundBy(node: Node | null | undefined): string[] {
  switch (node?.type) {
    case undefined:
      return [];
    case "Identifier":
      return [node.name];
    case "Property":
      return boundBy(node.value);
    case "AssignmentPattern":
      return boundBy(node.left);
    case "VariableDeclarator":
    case "FunctionDeclaration":
    case "ClassDeclaration":
      return boundBy(node.id);
    default:
      return childrenOf(node as Node).flatMap(boundBy);
  }
}

function declaredBy(statements: Node[]): string[] {
  return statements.filter((statement) => statement.type.endsWith("Declaration")).flatMap(boundBy);
}

/** The names that `var` declares anywhere in one function's body. */
function hoistedIn(node: Node): string[] {
  if (node.type === "VariableDeclaration") return node.kind === "var" ? boundBy(node) : [];
  return /Expression$|Declaration$/.test(node.type) ? [] : childrenOf(node).flatMap(hoistedIn);
}

function privateNamesOf({ body }: Ast.Class): string[] {
  return body.body.flatMap((member) =>
    "key" in member && member.key.type === "PrivateIdentifier" ? [`#${member.key.name}`] : [],
  );
}
