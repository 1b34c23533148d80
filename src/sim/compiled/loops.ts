import { Exit, type Node, successors } from './region.js';

/** The shape of a region's control flow, as far as is needed to write it with loops and blocks. */
export interface LoopStructure {
  /** Every node comes before those that it leads to, loops apart. */
  order: Node[];
  /** By node: its place in `order`. */
  rank: number[];
  /** By header: the nodes of its loop. */
  loops: Map<Node, Set<Node>>;
  /** By node: the nodes with several ways in that it dominates directly, last first. */
  joins: Node[][];
  isJoin: boolean[];
}

/** An edge back into the middle of a loop cannot be written as one, so it is changed to leave the region. */
export function findLoops(nodes: Node[]): LoopStructure {
  const order = reversePostorder(nodes[0]);
  const rank: number[] = [];
  order.forEach((node, index) => (rank[node.id] = index));
  const forwardFrom = nodes.map((): Node[] => []);
  for (const node of order) {
    for (const next of successors(node)) if (rank[next.id] > rank[node.id]) forwardFrom[next.id].push(node);
  }

  // Every backward edge that is kept goes to a dominator, so the forward edges alone decide dominance.
  const dominator = [nodes[0]];
  const common = (a: Node, b: Node): Node => {
    while (a !== b) {
      if (rank[a.id] > rank[b.id]) a = dominator[a.id];
      else b = dominator[b.id];
    }
    return a;
  };
  const joins = nodes.map((): Node[] => []);
  const isJoin = forwardFrom.map((sources) => sources.length > 1);
  for (const node of order.slice(1)) {
    dominator[node.id] = forwardFrom[node.id].reduce(common);
    if (isJoin[node.id]) joins[dominator[node.id].id].unshift(node);
  }

  const sources = forwardFrom.map((from) => [...from]);
  const backEdges: [from: Node, header: Node][] = [];
  for (const node of order) {
    for (const edge of node.edges) {
      if (typeof edge.to !== 'object' || rank[edge.to.id] > rank[node.id]) continue;
      if (common(node, edge.to) !== edge.to) edge.to = Exit.Onward;
      else {
        backEdges.push([node, edge.to]);
        sources[edge.to.id].push(node);
      }
    }
  }
  const loops = new Map<Node, Set<Node>>();
  for (const [from, header] of backEdges) {
    const body = (loops.get(header) ?? new Set([header])).add(from);
    for (const member of body)
      if (member !== header) sources[member.id].forEach((source) => body.add(source));
    loops.set(header, body);
  }
  return { order, rank, loops, joins, isJoin };
}

function reversePostorder(entry: Node): Node[] {
  const seen = new Set([entry]);
  const finished: Node[] = [];
  const visit = (node: Node): void => {
    for (const next of successors(node)) {
      if (seen.has(next)) continue;
      seen.add(next);
      visit(next);
    }
    finished.push(node);
  };
  visit(entry);
  return finished.reverse();
}
