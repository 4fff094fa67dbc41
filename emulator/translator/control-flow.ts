// Prepares a region's graph for WebAssembly's nested blocks and loops, as in Norman Ramsey's
// "Beyond Relooper": each node is written inside its immediate dominator.
import type { RegionNode } from './region-graph';

function reversePostorder(entry: RegionNode): RegionNode[] {
  const seen = new Set<RegionNode>();
  const postorder: RegionNode[] = [];
  const visit = (node: RegionNode): void => {
    seen.add(node);
    for (const edge of node.edges) if (edge.node && !seen.has(edge.node)) visit(edge.node);
    postorder.push(node);
  };
  visit(entry);
  return postorder.reverse();
}

function commonDominator(first: RegionNode, second: RegionNode): RegionNode {
  let [left, right] = [first, second];
  while (left !== right) {
    if (left.order > right.order) left = left.dominator ?? right;
    else right = right.dominator ?? left;
  }
  return left;
}

/** An edge that jumps into the middle of a loop cannot be nested, and is made to leave the region. */
export function analyseControlFlow(entry: RegionNode): void {
  const nodes = reversePostorder(entry);
  nodes.forEach((node, order) => (node.order = order));
  // Only forward edges remain once loops are set aside, so one pass in this order is enough.
  for (const node of nodes) {
    if (node.forwardEntries > 1) node.dominator?.merges.push(node);
    for (const edge of node.edges) {
      const next = edge.node;
      if (!next) continue;
      if (next.order > node.order) {
        next.forwardEntries++;
        next.dominator = next.dominator ? commonDominator(next.dominator, node) : node;
      } else if (commonDominator(next, node) === next) {
        next.isLoopHeader = true;
      } else {
        edge.node = undefined;
      }
    }
  }
  for (const node of nodes.reverse()) {
    const onward = node.edges.map(({ node: next }) =>
      next && !next.isLoopHeader ? next.longestPath : 0,
    );
    node.longestPath = node.count + Math.max(0, ...onward);
  }
}
