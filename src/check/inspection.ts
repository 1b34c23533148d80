import { type Firmware, placeOf } from '../asm/source-map.js';
import type { Note } from '../diagnostics/diagnostic.js';
import { hex } from '../diagnostics/hex.js';
import { analyseFlow, type Flow } from '../disasm/flow/flow.js';
import type { Step } from '../disasm/flow/graph.js';
import { isInterruptible } from '../disasm/flow/state.js';
import { romOf, sourceLabels } from '../disasm/subject.js';
import { Operation } from '../isa/instructions.js';
import { INTERRUPT_VECTOR } from '../isa/memory.js';
import { type Doubt, type Finding, type FindingCode, isSilenced } from './finding.js';

/** How many of the last jumps a path shows, beside all its calls. */
const JUMPS_SHOWN = 3;

export interface Accusation {
  code: FindingCode;
  severity?: Finding['severity'];
  address: number;
  message: string;
  hint: string;
  notes: Note[];
  /** False if the path to it rests on a guess. It is then only a note. */
  isCertain: boolean;
}

/** One check of one firmware: its paths, names for its addresses, and what the rules have found. */
export class Inspection {
  readonly flow: Flow;
  /** Those of the main program, then those of the handler. */
  readonly steps: Step[];
  /** The steps of the main program before which an interrupt can come. */
  readonly interruptible: Step[];
  private readonly labels: Map<number, string>;
  private readonly results = new Map<string, Finding | Doubt>();

  constructor(readonly firmware: Firmware) {
    // A jump whose page is vouched for goes where its page bits say.
    this.flow = analyseFlow(
      romOf(firmware, (address) => !isSilenced(firmware, { code: 'wrong-page', address })),
    );
    this.steps = [...this.flow.main.steps, ...(this.flow.handler?.steps ?? [])];
    this.interruptible = this.flow.main.steps.filter((step) => isInterruptible(step.state));
    this.labels = sourceLabels(firmware);
  }

  get found(): (Finding | Doubt)[] {
    const all = [...this.results.values()].filter((result) => !isSilenced(this.firmware, result));
    return all.sort((a, b) => (a.address ?? 0) - (b.address ?? 0));
  }

  /** Keeps the first finding of a code at an address. `topic` tells apart those that may share one. */
  accuse({ code, severity = 'error', isCertain, ...rest }: Accusation, topic = ''): void {
    const key = `${code} ${rest.address} ${topic}`;
    if ((this.results.get(key)?.severity ?? 'note') !== 'note') return;
    if (!isCertain)
      return this.doubt(code, rest.address, `on a path that may not exist, ${rest.message}`, topic);
    this.results.set(key, { code, severity, place: placeOf(this.firmware, rest.address), ...rest });
  }

  doubt(code: string, address: number | undefined, message: string, topic = ''): void {
    const key = `${code} ${address} ${topic}`;
    const place = address === undefined ? undefined : placeOf(this.firmware, address);
    if (!this.results.has(key)) this.results.set(key, { code, severity: 'note', message, address, place });
  }

  /** The label, else the number. */
  name(address: number): string {
    return this.labels.get(address) ?? hex(address, 4);
  }

  note(address: number, message: string): Note {
    const place = placeOf(this.firmware, address);
    return place ? { message, place } : { message: `${hex(address, 4)}: ${message}` };
  }

  /** How a step is reached: the entry, the calls that are still open, and the last jumps. */
  pathTo(last: Step): Note[] {
    const notes: Note[] = [];
    let jumps = 0;
    let step = last;
    for (; step.parent; step = step.parent) {
      const { address, routine } = step.parent;
      if (routine !== step.routine) notes.push(this.note(address, `calls ${this.name(step.address)}`));
      else if (step.parent.landing !== undefined && this.flow.rom.operationAt(address) !== Operation.Call) {
        if (jumps++ < JUMPS_SHOWN) notes.push(this.note(address, `jumps to ${this.name(step.address)}`));
      }
    }
    notes.push(
      this.note(step.address, step.address === INTERRUPT_VECTOR ? 'from an interrupt' : 'from reset'),
    );
    return notes.reverse();
  }
}
