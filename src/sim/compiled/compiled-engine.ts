import { BANK_SHIFT, BYTE, PAGE_SHIFT, RSR, STATUS } from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import type { Cpu } from '../cpu/cpu.js';
import { Interpreter } from '../cpu/interpreter.js';
import type { Ports } from '../peripherals/ports.js';
import { portScope } from './emit-ports.js';
import { RegionEmitter } from './emit-region.js';
import { findLoops } from './loops.js';
import { chooseLocals } from './plan.js';
import { type CodePoint, Exit, findRegion } from './region.js';

/** A place where the program has been seen to arrive by a jump, with one page and bank. */
interface Entry {
  key: number;
  run: (() => Exit) | undefined;
  /** Arrivals without code, or exits by paths that the code lacks, until it is translated (again). */
  patience: number;
  translations: number;
  /** Another entry at the same address. */
  next: Entry | undefined;
}

/** Translating and optimising cost about as much as interpreting a region this many times. */
const HOT = 20_000;
/** A jump is worth following if its target has had this share of that. */
const WARM_SHARE = 1 / 32;
/** A call into less than this costs more than it saves. */
const FEWEST_NODES = 3;
/** Bounds the memory that a program which jumps everywhere can take. */
const MOST_TRANSLATIONS = 1000;

let serial = 0;

/** Translates the hot parts of the ROM to JavaScript, and has the interpreter do the rest. */
export class CompiledEngine {
  private readonly interpreter: Interpreter;
  private readonly entries: (Entry | undefined)[];
  /** By address: how often the program has jumped there outside compiled code. */
  private readonly arrivals: Float64Array;
  /** By address: what a RETL there returns, else -1. */
  private literals: Int16Array | undefined;
  private translations = 0;

  /** Tests lower `hot`, to have nearly everything translated. */
  constructor(
    private readonly cpu: Cpu,
    private readonly ports: Ports,
    private readonly hot = HOT,
  ) {
    this.interpreter = new Interpreter(cpu);
    this.entries = cpu.program.map(() => undefined);
    this.arrivals = new Float64Array(cpu.program.length);
  }

  run(): void {
    const { clock, state } = this.cpu;
    // A burst can begin anywhere, and a region for every such place would be a waste.
    let exit = state.pc === this.cpu.device.vectors.interrupt ? Exit.Onward : Exit.Interpret;
    while (clock.left > 0) {
      if (exit === Exit.Onward) exit = this.enter();
      else {
        this.interpreter.run(exit !== Exit.OutOfTime);
        exit = Exit.Onward;
      }
    }
  }

  private enter(): Exit {
    const { state, ram, plainWritesFrom } = this.cpu;
    if ((state.a | ram[STATUS]) > BYTE) return Exit.Interpret;
    const page = ram[STATUS] >> PAGE_SHIFT;
    const bank = ram[RSR] >> BANK_SHIFT;
    const key = (plainWritesFrom << 5) | (page << 2) | bank;
    let entry = this.entries[state.pc];
    while (entry && entry.key !== key) entry = entry.next;
    entry ??= this.entries[state.pc] = {
      key,
      run: undefined,
      patience: this.hot,
      translations: 0,
      next: this.entries[state.pc],
    };

    if (entry.patience <= 0) {
      if (this.translations++ < MOST_TRANSLATIONS)
        entry.run = this.translate({ pc: state.pc, page, bank, calls: [] });
      entry.patience = this.hot << Math.min(++entry.translations, 20);
    }
    const exit = entry.run ? entry.run() : Exit.Outdated;
    if (exit === Exit.Outdated) {
      this.arrivals[state.pc]++;
      entry.patience--;
    }
    return exit;
  }

  private translate(start: CodePoint): Entry['run'] {
    const { cpu, ports } = this;
    const nodes = findRegion(cpu, start, (pc) => this.arrivals[pc] >= this.hot * WARM_SHARE);
    if (nodes.length === 0) return undefined;
    const flow = findLoops(nodes);
    if (nodes.length < FEWEST_NODES && flow.loops.size === 0) return undefined;
    const locals = chooseLocals(cpu, flow);
    this.literals ??= Int16Array.from(cpu.program, (op) =>
      op.operation === Operation.ReturnLiteral ? op.operand : -1,
    );

    const { state, ram, stack, clock, coverage, io } = cpu;
    const scope = {
      ...{ cpu, state, ram, stack, clock, coverage, io },
      ...portScope(cpu, ports),
      literals: this.literals,
      latches: io.values,
      /** The cells that R0 can reach without more ado. */
      plain: new Uint8Array(ram.length).map((_, cell) =>
        Number(cell >= cpu.plainWritesFrom && !locals.includes(cell)),
      ),
    };
    // V8 treats these constants as literals only in a function that has one closure, so no two texts may be equal.
    // The parentheses have it compile the function at once, instead of scanning it twice.
    const source = `'use strict'; const { ${Object.keys(scope).join(', ')} } = scope;
      return (function region_${start.pc.toString(16)}_${serial++}() { ${new RegionEmitter(cpu, ports, flow, locals).emit()} });`;
    return (new Function('scope', source) as (values: typeof scope) => () => Exit)(scope);
  }
}
