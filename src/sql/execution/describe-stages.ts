import { describeNode, drawTree, type Tree } from "../plan/describe.js";
import { inputsOf } from "../plan/plan-tree.js";
import type { Plan } from "../plan/plan.js";
import type { Branch, Fragment } from "./fragment.js";

/** The physical plan, as `explain` prints it. */
export function describeFragment(root: Fragment): string {
  function ofFragment({ branches }: Fragment): Tree {
    const trees = branches.map((branch) => {
      const { label, children } = ofNode(branch.plan, branch);
      return { label: `${label}  (${branch.tasks} ${branch.tasks === 1 ? "task" : "tasks"})`, children };
    });
    return trees.length === 1 ? trees[0] : { label: "Union", children: trees };
  }

  function ofNode(plan: Plan, branch: Branch): Tree {
    const source = branch.feeds.get(plan)?.source;
    if (source) return { label: source.label, children: [ofFragment(source.fragment)] };
    return { label: describeNode(plan), children: inputsOf(plan).map((input) => ofNode(input, branch)) };
  }

  return drawTree(ofFragment(root));
}
