// Chooses the blocks of a region. It follows only what has run before, and copies called
// functions in, so that a return is a plain jump after one comparison.
import type { Block } from '../code/block';
import type { Instruction } from '../cpu/instruction';
import { MAX_REGION_INSTRUCTIONS } from './conventions';

const MAX_CALL_DEPTH = 6;

/** A call that was copied into the region. */
interface CallContext {
  returnAddress: number;
  caller: CallContext | undefined;
  depth: number;
  nodes: Map<number, RegionNode>;
}

export interface Edge {
  linear: number;
  /** Absent where the edge leaves the region. */
  node: RegionNode | undefined;
}

export class RegionNode {
  /** For a conditional branch the taken edge comes first; for others, the likely targets. */
  edges: Edge[] = [];
  /** These are filled in by control-flow.ts. */
  order = -1;
  dominator: RegionNode | undefined = undefined;
  forwardEntries = 0;
  isLoopHeader = false;
  /** The nodes that it dominates and that several edges lead to, in order. */
  merges: RegionNode[] = [];
  /** The most steps from its start to the next loop header or exit. */
  longestPath = 0;

  constructor(
    readonly block: Block,
    /** How many of the block's instructions are translated. */
    readonly count: number,
    readonly context: CallContext,
  ) {}
}

export interface RegionSource {
  /** The block at an address, if it belongs in the region. */
  blockAt(linear: number): Block | undefined;
  targetsOf(block: Block): readonly number[];
  canTranslate(instruction: Instruction): boolean;
}

function successors(
  { block, count, context }: RegionNode,
  source: RegionSource,
): [readonly number[], CallContext | undefined] {
  if (count < block.instructions.length) return [[], undefined];
  const last = block.instructions[count - 1];
  const next = (block.linear + block.length) | 0;
  const target = (next + last.immediate) | 0;
  switch (last.operation) {
    case 'jcc':
      return [[target, next], context];
    case 'jmp':
      return [[target], context];
    case 'jmpIndirect':
      return [source.targetsOf(block), context];
    case 'call':
      return [[target], enter(context, next)];
    case 'callIndirect':
      return [source.targetsOf(block), enter(context, next)];
    case 'ret':
      return [context.caller ? [context.returnAddress] : [], context.caller];
    case 'int':
    case 'iret':
      return [[], undefined];
    default:
      return [[next], context];
  }
}

function enter(caller: CallContext, returnAddress: number): CallContext | undefined {
  if (caller.depth === MAX_CALL_DEPTH) return undefined;
  for (let outer: CallContext | undefined = caller; outer; outer = outer.caller) {
    if (outer.returnAddress === returnAddress) return undefined;
  }
  return { returnAddress, caller, depth: caller.depth + 1, nodes: new Map() };
}

function translatable(block: Block, source: RegionSource): number {
  const first = block.instructions.findIndex((instruction) => !source.canTranslate(instruction));
  return first < 0 ? block.instructions.length : first;
}

/** Returns the nodes with the entry first, or none if it cannot be translated. */
export function growRegion(entry: Block, source: RegionSource): RegionNode[] {
  const nodes: RegionNode[] = [];
  let size = 0;
  const add = (block: Block, context: CallContext): RegionNode | undefined => {
    const count = translatable(block, source);
    if (count === 0 || size + count > MAX_REGION_INSTRUCTIONS) return undefined;
    const node = new RegionNode(block, count, context);
    size += count;
    nodes.push(node);
    context.nodes.set(block.linear, node);
    return node;
  };
  const follow = (linear: number, context: CallContext | undefined): RegionNode | undefined => {
    const block = context && source.blockAt(linear);
    return block && (context.nodes.get(linear) ?? add(block, context));
  };
  add(entry, { returnAddress: 0, caller: undefined, depth: 0, nodes: new Map() });
  for (const node of nodes) {
    const [targets, context] = successors(node, source);
    node.edges = targets.map((linear) => ({ linear, node: follow(linear, context) }));
  }
  return nodes;
}
