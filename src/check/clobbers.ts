import { MAX_WORK } from '../disasm/flow/explorer.js';
import { exploreHandler } from '../disasm/flow/flow.js';
import type { Graph, Step } from '../disasm/flow/graph.js';
import { INT_FLAGS } from '../disasm/flow/registers.js';
import { BANK_BITS, EXTRA_BIT, keyOf, type State } from '../disasm/flow/state.js';
import { PAGE_BITS, POINTER_BITS } from '../isa/core-registers.js';
import { bitsOf, Held, keptBits, UNKNOWN, valueOf } from '../disasm/flow/value.js';
import { CARRY, DIGIT_CARRY, ZERO } from '../isa/flags.js';
import { decode, Operation } from '../isa/instructions.js';
import { maskOf } from '../isa/registers.js';
import type { Inspection } from './inspection.js';
import { relianceOn } from './reliance.js';

interface Resource {
  name: string;
  register: Held;
  /** Each is followed on its own, since code can set one without the others. */
  parts: number[];
  hint: string;
}

const SAVE_STATUS = 'save STATUS first with SWAPA, which changes no flag, and restore it last';
const SAVE_RSR = 'save RSR in RAM below 0x20, and restore it';
const singleBits = (mask: number): number[] => [0x20, 0x40, 0x80].filter((bit) => mask & bit);

const RESOURCES: Resource[] = [
  { name: 'the Z flag', register: Held.Status, parts: [ZERO], hint: SAVE_STATUS },
  { name: 'the C flag', register: Held.Status, parts: [CARRY], hint: SAVE_STATUS },
  { name: 'the DC flag', register: Held.Status, parts: [DIGIT_CARRY], hint: SAVE_STATUS },
  { name: 'the page', register: Held.Status, parts: singleBits(PAGE_BITS), hint: SAVE_STATUS },
  { name: 'the bank', register: Held.Rsr, parts: singleBits(BANK_BITS), hint: SAVE_RSR },
  { name: 'the pointer in R4', register: Held.Rsr, parts: [POINTER_BITS], hint: SAVE_RSR },
  {
    name: 'the FIFO address in RD',
    register: Held.FifoAddress,
    parts: [0x1f],
    hint: 'save and restore RD, or turn interrupts off while the main program uses a FIFO',
  },
  { name: 'the EXTRA bit', register: Held.Mode, parts: [EXTRA_BIT], hint: 'save and restore IOCA' },
  { name: 'A', register: Held.A, parts: [0xff], hint: 'return with RETI, which restores A' },
];

const ENDPOINT_BITS = 0x03;
/** By `Held`: the bits of the interrupted code that can decide what a handler does. */
const STEERING_BITS = [0, PAGE_BITS, BANK_BITS, 0, EXTRA_BIT | maskOf('PATTERN_ON'), 0xff];
/** How many different states of the interrupted code the handler is tried with. */
const MAX_TRIALS = 32;

/** Finds what the handler changes behind the back of the code that it interrupts. */
export function checkClobbers(inspection: Inspection): void {
  const { handler } = inspection.flow;
  if (!handler) return;
  const trials = new Trials(inspection, handler);
  for (const resource of RESOURCES) resource.parts.some((mask) => trials.convict(resource, mask));
}

class Trials {
  private readonly runs = new Map<string, Graph>();
  private readonly interruptible: Set<Step>;

  constructor(
    private readonly inspection: Inspection,
    private readonly handler: Graph,
  ) {
    this.interruptible = new Set(inspection.interruptible);
  }

  /** Gives true if it found the handler at fault. */
  convict({ name, register, hint }: Resource, mask: number): boolean {
    const { inspection } = this;
    if (!this.spoilingExit(this.handler, register, mask)) return false;
    for (const [victim, user] of relianceOn(
      inspection.flow.rom,
      inspection.flow.main.steps,
      register,
      mask,
    )) {
      if (!this.interruptible.has(victim)) continue;
      const run = this.runFor(victim.state, register);
      const exit = this.spoilingExit(run ?? this.handler, register, mask, victim.state);
      if (!exit) continue;
      if (!run || run.effects.escaped[register] & mask) {
        inspection.doubt(
          'interrupt-clobbers',
          exit.address,
          `cannot tell whether the handler restores ${name}`,
          name,
        );
        if (!run) break;
        continue;
      }
      const isCertain = exit.state.isCertain && user.state.isCertain;
      const culprit = this.culprit(exit, register, mask);
      const notes = [
        inspection.note(victim.address, `an interrupt can come before this instruction`),
        ...inspection.pathTo(exit),
        ...(culprit ? [inspection.note(culprit.address, `this changes ${name}`)] : []),
        inspection.note(user.address, `this relies on ${name}`),
      ];
      const message = `the interrupt handler returns with ${name} changed, which the interrupted code relies on`;
      inspection.accuse(
        { code: 'interrupt-clobbers', address: exit.address, message, hint, notes, isCertain },
        name,
      );
      if (isCertain) return true;
    }
    return false;
  }

  /** The handler may well act otherwise when this code is interrupted, as when it has set a flag that locks the FIFO. */
  private runFor(state: State, register: Held): Graph | undefined {
    const ram = new Map([...state.ram].filter(([cell]) => this.handler.effects.read.has(cell)));
    // While code works on FIFO 0, it holds a SETUP or has locked the FIFO, so no other SETUP interrupts it.
    if (bitsOf(state.held[Held.FifoAddress], ENDPOINT_BITS) === 0 && register === Held.FifoAddress) {
      ram.set(INT_FLAGS, valueOf(maskOf('EP0_IF'), 0));
    }
    const key = `${keyOf(state)} ${[...ram].map(([cell, { known, ones }]) => [cell, known, ones]).join(' ')}`;
    if (!this.runs.has(key) && this.runs.size < Math.min(MAX_TRIALS, MAX_WORK / this.handler.work - 1)) {
      const held = state.held.map(({ known, ones }, index) => valueOf(known & STEERING_BITS[index], ones));
      this.runs.set(key, exploreHandler(this.inspection.flow.rom, { ...state, held, ram }));
    }
    return this.runs.get(key);
  }

  private spoilingExit(run: Graph, register: Held, mask: number, interrupted?: State): Step | undefined {
    const before = interrupted?.held[register] ?? UNKNOWN;
    const spoiling = [...run.root.exits].filter(([exit, { held }]) => {
      if (
        register === Held.A &&
        this.inspection.flow.rom.operationAt(exit.address) === Operation.ReturnInterrupt
      )
        return false;
      const after = held[register];
      const equal = before.known & after.known & ~(before.ones ^ after.ones);
      return (mask & ~(keptBits(after, register) | equal)) !== 0;
    });
    return (spoiling.find(([exit]) => exit.state.isCertain) ?? spoiling.at(0))?.[0];
  }

  /** The last instruction on the way to the exit before which the bits were still intact. */
  private culprit(exit: Step, register: Held, mask: number): Step | undefined {
    const seen = new Set([exit]);
    for (const step of seen) {
      if ((keptBits(step.state.held[register], register) & mask) === mask) continue;
      for (const earlier of step.predecessors) {
        const isIntact = (keptBits(earlier.state.held[register], register) & mask) === mask;
        if (isIntact && this.changes(earlier)) return earlier;
        seen.add(earlier);
      }
    }
    return undefined;
  }

  /** Paths also meet at jumps and skips, which change nothing themselves. */
  private changes({ address }: Step): boolean {
    const instruction = decode(this.inspection.flow.rom.image.words[address])?.instruction;
    return instruction?.destination !== 'none' || instruction.operation === Operation.WriteControl;
  }
}
