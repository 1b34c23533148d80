import type { Cpu } from '../cpu/cpu.js';
import type { Ports } from '../peripherals/ports.js';
import { cellVariable } from './emit-access.js';
import { emitInstruction } from './emit-instruction.js';
import { FLAGS, statusOf, unpackFlags } from './emit-operation.js';
import { asDelayLoop, emitDelaySkip, emitPollingSkip, mayPoll, pollingVariables } from './idle-loops.js';
import type { LoopStructure } from './loops.js';
import { planTimeChecks } from './plan.js';
import { type CodePoint, type Edge, Exit, type Node } from './region.js';

/** Time that has passed along a path without a join is counted at its end, as one constant. */
interface Owed {
  cycles: number;
  instructions: number;
}

const NOTHING: Owed = { cycles: 0, instructions: 0 };
/** One bit of `quiet` each. */
const MOST_POLLING_LOOPS = 24;

/** Where the parts of `exit`, the one number that describes a way out, begin. The program counter is lowest. */
const PAGE_AT = 13;
const DEPTH_AT = 16;
const REASON_AT = 20;

/**
 * Writes a region as the body of a JavaScript function that gives an `Exit`. Loops become loops, and jumps forward
 * become breaks out of labelled blocks, after Norman Ramsey's "Beyond Relooper".
 */
export class RegionEmitter {
  private readonly checks: Map<Node, number>;
  private readonly pollingLoops: Node[];
  private readonly polled: Set<Node>;

  constructor(
    private readonly cpu: Cpu,
    private readonly ports: Ports,
    private readonly flow: LoopStructure,
    private readonly locals: readonly number[],
  ) {
    this.checks = planTimeChecks(cpu, flow);
    const loops = [...flow.loops]
      .filter(([header, body]) => mayPoll(header, body))
      .slice(0, MOST_POLLING_LOOPS);
    this.pollingLoops = loops.map(([header]) => header);
    this.polled = new Set(loops.flatMap(([, body]) => [...body]));
  }

  emit(): string {
    const { locals } = this;
    const { stackDepth } = this.cpu.device;
    const [entry] = this.flow.order;
    const scratch = ['v', 't', 'r', 'cell', 'mask', 'quiet', 'done', 'exit', 'c', 'dc', 'z'];
    const variables = [...scratch, ...this.pollingLoops.flatMap((_, n) => pollingVariables(n))];
    return `
      let left = clock.left | 0;
      if (left <= ${this.checks.get(entry)}) return ${Exit.OutOfTime};
      let ${variables.map((name) => `${name} = 0`).join(', ')};
      let a = state.a | 0, rsr = ram[4]${locals.map((cell) => `, r${cell} = ram[${cell}]`).join('')};
      if ((0${locals.map((cell) => ` | r${cell}`).join('')}) > 255) return ${Exit.Outdated};
      const top = state.stackTop, depth = state.stackDepth;
      v = ram[3]; ${unpackFlags('v')}
      region: { ${this.tree(entry, NOTHING)} }
      ${locals.map((cell) => `ram[${cell}] = r${cell};`).join(' ')}
      ram[3] = (ram[3] & 24) | (((exit >> ${PAGE_AT}) & 7) << 5) | ${FLAGS};
      ram[4] = rsr;
      t = ((exit >> ${DEPTH_AT}) & 15) - 1;
      state.stackTop = (top + t + ${stackDepth}) % ${stackDepth};
      state.stackDepth = depth + t;
      state.a = a;
      state.pc = exit & ${this.cpu.pcMask};
      clock.left = left;
      clock.executed += done;
      return exit >> ${REASON_AT};`;
  }

  /** A node and all that it dominates. */
  private tree(node: Node, owed: Owed): string {
    const body = this.flow.loops.get(node);
    if (!body) return this.within(node, owed);
    const polling = this.pollingLoops.indexOf(node);
    const delay = asDelayLoop(this.cpu, node, body);
    const skips = [
      delay ? emitDelaySkip(delay, cellVariable(delay.cell, this.locals)) : '',
      polling >= 0 ? emitPollingSkip(polling, statusOf(0)) : '',
    ];
    const forget = polling >= 0 ? `quiet &= ${~(1 << polling)};` : '';
    return `${pay(owed)} ${forget} loop${node.id}: for (;;) { ${skips.join(' ')} ${this.within(node, NOTHING)} }`;
  }

  private within(node: Node, owed: Owed): string {
    return this.flow.joins[node.id].reduceRight(
      (inner, join) => `to${join.id}: { ${inner} } ${this.tree(join, NOTHING)}`,
      this.instruction(node, owed),
    );
  }

  private instruction(node: Node, owed: Owed): string {
    const { context } = node;
    const stretch = this.checks.get(node);
    const check =
      stretch === undefined
        ? ''
        : `if (left <= ${owed.cycles + stretch}) ${leave(context, owed, Exit.OutOfTime)}`;
    const site = {
      cpu: this.cpu,
      ports: this.ports,
      context,
      locals: this.locals,
      owed: owed.cycles,
      bail: leave(context, owed, Exit.Interpret),
      watchesStores: this.polled.has(node),
    };
    const code = emitInstruction(node, site, {
      edge: (index) => this.follow(node, node.edges[index], owed),
      leave: ({ pc, page = String(context.page), cycles, pops = false }) => {
        const rest = exitCode({ ...context, pc: 0, page: 0 }, Exit.Onward) - (Number(pops) << DEPTH_AT);
        const spent = plus(owed, { cycles, instructions: 1 });
        return `{ ${pay(spent)} exit = (${pc}) | ((${page}) << ${PAGE_AT}) | ${rest}; break region; }`;
      },
    });
    return `${check}\n${code}`;
  }

  private follow(from: Node, edge: Edge, before: Owed): string {
    const { to } = edge;
    const { rank, isJoin } = this.flow;
    const owed = plus(before, edge);
    if (typeof to !== 'object') {
      const record = edge.covers ? `coverage[${from.context.pc}] |= ${edge.covers};` : '';
      return `${record} ${leave(edge.context, owed, to)}`;
    }
    if (rank[to.id] <= rank[from.id]) return `${pay(owed)} continue loop${to.id};`;
    return isJoin[to.id] ? `${pay(owed)} break to${to.id};` : this.tree(to, owed);
  }
}

function plus(a: Owed, b: Owed): Owed {
  return { cycles: a.cycles + b.cycles, instructions: a.instructions + b.instructions };
}

function pay({ cycles, instructions }: Owed): string {
  return cycles === 0 ? '' : `left = (left - ${cycles}) | 0; done = (done + ${instructions}) | 0;`;
}

function exitCode({ pc, page, calls }: CodePoint, reason: Exit): number {
  return pc | (page << PAGE_AT) | ((calls.length + 1) << DEPTH_AT) | (reason << REASON_AT);
}

function leave(context: CodePoint, owed: Owed, reason: Exit): string {
  return `{ ${pay(owed)} exit = ${exitCode(context, reason)}; break region; }`;
}
