import type { Block } from '../code/block';
import { nextPage } from '../code/block-cache';
import type { Instruction } from '../cpu/instruction';
import { Page, tlbEntryFor, TlbTable } from '../layout';
import { analyseControlFlow } from './control-flow';
import { Exit, Local } from './conventions';
import type { RegionOptions } from './emitter';
import { emitterFor } from './emitters/emitters';
import { pushCondition } from './flag-emitter';
import { Path } from './path';
import { usesPort } from './port-calls';
import { RegionEmitter } from './region-emitter';
import type { RegionNode } from './region-graph';
import { type Assembler, type Label, Op } from './wasm/assembler';

/** Writes a region as one function, which keeps the registers in locals and returns an `Exit`. */
export class RegionCompiler {
  private readonly emitter: RegionEmitter;
  private readonly code: Assembler;
  private readonly loopLabels = new Map<RegionNode, Label>();
  private readonly mergeLabels = new Map<RegionNode, Label>();
  private readonly mergedPaths = new Map<RegionNode, Path>();

  constructor(
    private readonly entry: RegionNode,
    private readonly options: RegionOptions,
  ) {
    this.emitter = new RegionEmitter(options);
    this.code = this.emitter.code;
  }

  compile(): Assembler[] {
    analyseControlFlow(this.entry);
    this.writeTree(this.entry);
    return this.emitter.finish();
  }

  private pushIsRemapped(code: Assembler, linear: number, physical: number): Assembler {
    code.word(TlbTable.Execute + this.emitter.ring + (linear >>> Page.Shift));
    return code.with(Op.Ne, tlbEntryFor(linear, physical));
  }

  private writeTree(node: RegionNode): void {
    const { code, emitter } = this;
    emitter.eip = node.block.linear;
    if (node.isLoopHeader) {
      emitter.subtractSteps();
      emitter.path = new Path();
      this.loopLabels.set(node, code.open(Op.Loop));
      // The dispatcher has made sure of this for the way from the entry to the first loop.
      code.get(Local.Budget).with(Op.LeS, node.longestPath);
      emitter.exitIf(Exit.Chain, emitter.eip);
    }
    for (const merge of node.merges.toReversed()) this.mergeLabels.set(merge, code.open(Op.Block));
    this.writeInstructions(node);
    for (const merge of node.merges) {
      code.end();
      emitter.path = this.mergedPaths.get(merge) ?? new Path();
      this.writeTree(merge);
    }
    if (node.isLoopHeader) code.end();
  }

  private writeInstructions(node: RegionNode): void {
    const { emitter } = this;
    const { block, count } = node;
    if (block.secondPage >= 0) {
      this.pushIsRemapped(this.code, nextPage(block.linear), block.secondPage);
      emitter.declineIf();
    }
    for (let at = 0; at < count; at++) {
      const instruction = block.instructions[at];
      if (instruction.operation === 'int') {
        return emitter.exit(Exit.Interrupt + instruction.immediate, emitter.eip);
      }
      emitterFor(instruction, this.options.cpl)?.(emitter, instruction);
      emitter.path.steps++;
      emitter.eip = (emitter.eip + instruction.length) | 0;
    }
    if (count === block.instructions.length) {
      this.writeBranches(node, block.instructions[count - 1]);
    } else {
      emitter.exit(usesPort(block.instructions[count]) ? Exit.Chain : Exit.Interpret, emitter.eip);
    }
  }

  private writeBranches(node: RegionNode, last: Instruction): void {
    const { code, emitter } = this;
    const next = emitter.eip;
    const target = (next + last.immediate) | 0;
    switch (last.operation) {
      case 'jmp':
      case 'call':
        return this.writeEdge(node, target);
      case 'jcc':
        pushCondition(emitter, last.variant);
        this.writeEdgeIf(node, target);
        return this.writeEdge(node, next);
      case 'jmpIndirect':
      case 'callIndirect':
      case 'ret':
      case 'iret':
        for (const edge of node.edges) {
          if (!edge.node) continue;
          code.get(Local.Extra).with(Op.Eq, edge.linear);
          this.writeEdgeIf(node, edge.linear);
        }
        code.get(Local.Extra).set(Local.Eip);
        return emitter.exit(Exit.Chain);
      default:
        return this.writeEdge(node, next);
    }
  }

  private writeEdgeIf(from: RegionNode, linear: number): void {
    const otherwise = this.emitter.path.meet();
    this.code.open(Op.If);
    this.writeEdge(from, linear);
    this.code.end();
    this.emitter.path = otherwise;
  }

  private writeEdge(from: RegionNode, linear: number): void {
    const { code, emitter } = this;
    const to = from.edges.find((edge) => edge.linear === linear)?.node;
    if (!to) return emitter.exit(Exit.Chain, linear);
    if (!onSamePage(to.block, from.block) && !onSamePage(to.block, this.entry.block)) {
      this.pushIsRemapped(code, linear, to.block.physical);
      emitter.exitIf(Exit.Chain, linear);
    }
    const goesBack = to.order <= from.order;
    const label = (goesBack ? this.loopLabels : this.mergeLabels).get(to);
    if (label === undefined) return this.writeTree(to);
    emitter.subtractSteps();
    emitter.path.steps = 0;
    if (!goesBack) this.mergedPaths.set(to, emitter.path.meet(this.mergedPaths.get(to)));
    code.br(label);
  }
}

function onSamePage(first: Block, second: Block): boolean {
  return (first.linear ^ second.linear) >>> Page.Shift === 0;
}
