import { BANK_SHIFT, cellOf, COMMON_RAM, INDIRECT, PAGE_SHIFT, PCL, RSR, STATUS } from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import { Covered, type Cpu } from '../cpu/cpu.js';
import type { Op } from '../cpu/program.js';

/** A place in the program, with what is known there when translating. */
export interface CodePoint {
  pc: number;
  page: number;
  bank: number;
  /** The return addresses of the calls made inside the region, which are inlined. */
  calls: readonly number[];
}

/** Why a region hands back, which tells the engine what to do next. */
export enum Exit {
  /** Another region may start here. */
  Onward,
  /** The next instruction needs the interpreter. */
  Interpret,
  /** The region was made while this path was cold. */
  Outdated,
  /** Too few cycles are left for the next stretch. */
  OutOfTime,
}

export interface Edge {
  context: CodePoint;
  cycles: number;
  instructions: number;
  /** The node that it leads to, or the reason for leaving the region. */
  to: Node | Exit;
  /** For a way out of a skip that has never been taken, the `Covered` bit to record when it is. */
  covers: number;
}

/** One instruction in one context. */
export interface Node {
  id: number;
  context: CodePoint;
  op: Op;
  /** The instruction after a skip, when the two are translated as one piece without a branch. */
  guarded?: Op;
  /** A skip's second edge is the one that skips. A computed jump's only edge is for landing on a RETL. */
  edges: Edge[];
}

/** Large enough for a main loop with what it calls, and small enough for the JavaScript engine to optimise. */
const MAX_NODES = 400;
/** Code off the entry's own loop is kept short, since other regions will have it too. */
const MAX_NODES_OFF_LOOP = 32;
const O = Operation;

/**
 * Finds the code that can be reached from a place, the first node being that place. It takes only paths that have
 * run before, so that compiled code has next to no coverage to record, and only jumps to where `isWarm` says.
 */
export function findRegion(cpu: Cpu, start: CodePoint, isWarm: (pc: number) => boolean): Node[] {
  const nodes: Node[] = [];
  const known = new Map<string, Node>();
  const reach = (context: CodePoint): Node | Exit => {
    const { pc, page, bank, calls } = context;
    const key = [pc, page, bank, ...calls].join();
    const op = cpu.program[pc];
    if (!isTranslatable(cpu, op, context)) return Exit.Interpret;
    if (cpu.coverage[pc] === 0) return Exit.Outdated;
    if (!known.has(key)) {
      if (nodes.length === MAX_NODES) return Exit.Onward;
      nodes.push({ id: nodes.length, context, op, edges: [] });
      known.set(key, nodes[nodes.length - 1]);
    }
    return known.get(key) ?? Exit.Onward;
  };

  reach(start);
  for (const node of nodes) {
    const { op, context } = node;
    const edge = (to: CodePoint, cycles: number, instructions: number, covers = 0): void => {
      node.edges.push({
        context: to,
        cycles,
        instructions,
        covers,
        to: covers === 0 && (op.skips || cycles === 1 || isWarm(to.pc)) ? reach(to) : Exit.Outdated,
      });
    };
    const after = (words: number): CodePoint => ({ ...context, pc: (context.pc + words) & cpu.pcMask });
    const returned = (): CodePoint => ({
      ...context,
      pc: context.calls[context.calls.length - 1],
      calls: context.calls.slice(0, -1),
    });
    const covered = cpu.coverage[context.pc];
    const target = ((context.page << 10) | op.operand) & cpu.pcMask;

    if (op.skips) {
      if (covered === (Covered.ran | Covered.skipped) && canGuard(cpu, op, after(1))) {
        node.guarded = cpu.program[after(1).pc];
        edge(after(2), 2, 1);
      } else {
        edge(after(1), 1, 1, Covered.ran & ~covered);
        edge(after(2), 2, 1, Covered.skipped & ~covered);
      }
    } else if (op.operation === O.Jump) edge({ ...context, pc: target }, 2, 1);
    else if (op.operation === O.Call)
      edge({ ...context, pc: target, calls: [...context.calls, after(1).pc] }, 2, 1);
    else if (op.operation === O.Return || op.operation === O.ReturnLiteral) {
      if (context.calls.length > 0) edge(returned(), 2, 1);
    } else if (isComputedJump(op)) {
      if (context.calls.length > 0) edge(returned(), 4, 2);
    } else edge({ ...after(1), ...selectionAfter(op, context) }, 1, 1);
  }
  return trim(nodes);
}

export function successors({ edges }: Node): Node[] {
  return edges.flatMap(({ to }) => (typeof to === 'object' ? [to] : []));
}

/** Keeps the nodes that lead back to the first, and the nearest of the others. */
function trim(nodes: Node[]): Node[] {
  const sources = nodes.map((): Node[] => []);
  for (const node of nodes) for (const next of successors(node)) sources[next.id].push(node);
  const kept = new Set(nodes.slice(0, 1));
  for (const node of kept) for (const source of sources[node.id]) kept.add(source);
  for (const node of nodes.filter((each) => !kept.has(each)).slice(0, MAX_NODES_OFF_LOOP)) kept.add(node);

  const trimmed = nodes.filter((node) => kept.has(node));
  trimmed.forEach((node, id) => {
    node.id = id;
    for (const edge of node.edges)
      if (typeof edge.to === 'object' && !kept.has(edge.to)) edge.to = Exit.Onward;
  });
  return trimmed;
}

export function isComputedJump(op: Op): boolean {
  return op.writesRegister && op.operand === PCL;
}

/** The RAM cell that an instruction names itself. */
export function directCell(cpu: Cpu, op: Op, { bank }: CodePoint): number | undefined {
  const isDirect = (op.readsRegister || op.writesRegister) && op.operand >= COMMON_RAM;
  return isDirect ? cellOf(op.operand, bank % cpu.device.banks) : undefined;
}

/** The page or bank after an instruction that sets it outright. Other writes are expected to keep it, and checked. */
export function selectionAfter(op: Op, { page, bank }: CodePoint): Partial<CodePoint> | undefined {
  if (!op.writesRegister || (op.operand !== STATUS && op.operand !== RSR)) return undefined;
  const [field, old, shift] = op.operand === STATUS ? ['page', page, PAGE_SHIFT] : ['bank', bank, BANK_SHIFT];
  if (op.operation === O.Clear) return { [field]: 0 };
  if (op.operation === O.SetBit) return { [field]: old | (op.bit >> shift) };
  return op.operation === O.ClearBit ? { [field]: old & ~(op.bit >> shift) } : undefined;
}

/** What is rare is left to the interpreter. */
function isTranslatable(cpu: Cpu, op: Op, { calls }: CodePoint): boolean {
  if (op.fault !== null || op.operation === O.Sleep || op.operation === O.ReturnInterrupt) return false;
  if (op.operation === O.Call) return calls.length < cpu.stack.length;
  if (isComputedJump(op)) return op.operation === O.Add || op.operation === O.Store;
  return !(op.skips && op.writesRegister && (op.operand === STATUS || op.operand === RSR));
}

/**
 * A skip that depends on data, as in a CRC, is a branch that the host processor cannot predict. Over a plain
 * one-cycle instruction it takes two cycles either way, so that instruction can run under a mask instead.
 */
function canGuard(cpu: Cpu, skip: Op, next: CodePoint): boolean {
  const op = cpu.program[next.pc];
  const cell = directCell(cpu, op, next);
  const testsMemory = skip.operand === STATUS || skip.operand === INDIRECT || skip.operand >= COMMON_RAM;
  const isPlain =
    op.readsRegister || op.writesRegister ? cell !== undefined && cell >= cpu.plainWritesFrom : true;
  const onlyComputes =
    (op.writesA || op.writesRegister) && op.cycles === 1 && !op.skips && !op.instruction.isSystem;
  return (
    skip.testedBit !== 0 &&
    testsMemory &&
    isPlain &&
    onlyComputes &&
    op.fault === null &&
    cpu.coverage[next.pc] !== 0
  );
}
