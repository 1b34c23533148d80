import { INDIRECT, STATUS } from '../../isa/core.js';
import { ACCUMULATOR, fileAddressOf, isRam, type Location, SPACES } from '../../isa/registers.js';
import { Operation } from '../../isa/semantics.js';
import type { Op } from './program.js';

/** Some of a program's instructions: those at these addresses, and those that read or write these bytes. */
export interface Interest {
  addresses?: readonly number[];
  reads?: readonly Location[];
  writes?: readonly Location[];
}

export enum Trap {
  None,
  /** Only if R0 reaches one of `cells`, or a register. */
  ThroughPointer,
  Always,
}

/** The instructions that an engine must stop before. They include all of interest, and may include others. */
export class Traps {
  readonly byAddress: Uint8Array;
  /** Those where it is `Trap.Always`. */
  readonly addresses: number[] = [];
  readonly cells: Location[];

  constructor(program: readonly Op[], interests: readonly Interest[]) {
    const all = (key: keyof Interest): number[] => interests.flatMap((interest) => interest[key] ?? []);
    const [reads, writes] = [all('reads'), all('writes')];
    this.byAddress = new Uint8Array(program.length);
    this.cells = [...reads, ...writes].filter((location) => location < SPACES.extra);
    const trap = (pc: number): void => {
      this.byAddress[pc] = Trap.Always;
      this.addresses.push(pc);
    };
    if (reads.length + writes.length > 0) {
      program.forEach((op, pc) => {
        if (op.fault !== null && op === program[pc - 1] && !this.byAddress[pc - 1]) return;
        if (reads.some((each) => mayRead(op, each)) || writes.some((each) => mayWrite(op, each))) trap(pc);
        else if ((op.readsRegister || op.writesRegister) && op.operand === INDIRECT)
          this.byAddress[pc] = Trap.ThroughPointer;
      });
    }
    all('addresses').forEach(trap);
  }
}

/** In some bank, and other than through R0. */
function mayRead(op: Op, location: Location): boolean {
  if (location === ACCUMULATOR) return op.instruction.readsA;
  if (op.operation === Operation.ReadControl) return location === SPACES.control + op.operand;
  return (
    (op.readsRegister && names(op, location)) || (location === STATUS && op.instruction.readsFlags !== 0)
  );
}

function mayWrite(op: Op, location: Location): boolean {
  // Both are rare or cheap enough for it not to matter what the chip saves, and where it keeps the bank.
  if (op.operation === Operation.ReturnInterrupt || op.operation === Operation.SelectBank)
    return !isRam(location);
  if (location === ACCUMULATOR) return op.writesA;
  if (op.operation === Operation.WriteControl) return location === SPACES.control + op.operand;
  return (op.writesRegister && names(op, location)) || (location === STATUS && op.flags !== 0);
}

function names({ operand }: Op, location: Location): boolean {
  return operand === fileAddressOf(location);
}
