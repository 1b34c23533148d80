import type { Device } from '../../isa/device.js';
import type { IoRegister, IoRegisters } from '../io-registers.js';

/** Flags that lead to one vector. */
interface Group {
  vector: number;
  flags: IoRegister;
  enables: IoRegister;
  mask: number;
  /** Unless each flag's enable is the same bit. */
  enableBit?: number;
}

/** Which interrupt is asking to be taken. The lowest vector goes first. */
export class InterruptSources {
  private readonly groups: Group[];
  /** The same flags, with those of one register together. Mostly none asks, and these show that sooner. */
  readonly merged: Group[] = [];

  constructor({ vectors, interrupts }: Device, io: IoRegisters) {
    const all = {
      vector: vectors.interrupt,
      flags: io.of(interrupts.flags),
      enables: io.of(interrupts.mask),
      mask: 0xff,
    };
    const each = vectors.sources?.flatMap(({ vector, flag, enable }) =>
      enable
        ? { vector, flags: io.of(flag), enables: io.of(enable), mask: flag.mask, enableBit: enable.mask }
        : [],
    );
    this.groups = each?.sort((a, b) => a.vector - b.vector) ?? [all];
    for (const group of this.groups) {
      const isParallel = (group.enableBit ?? group.mask) === group.mask;
      const same = this.merged.find(
        ({ flags, enables, enableBit }) => flags === group.flags && enables === group.enables && !enableBit,
      );
      if (isParallel && same) same.mask |= group.mask;
      else this.merged.push({ ...group, enableBit: isParallel ? undefined : group.enableBit });
    }
  }

  /** Whether or not interrupts are on. */
  get isRequested(): boolean {
    for (let index = 0; index < this.merged.length; index++) if (asks(this.merged[index])) return true;
    return false;
  }

  /** Of one that is requested. */
  get vector(): number {
    const { groups } = this;
    let index = 0;
    while (index < groups.length - 1 && !asks(groups[index])) index++;
    return groups[index].vector;
  }
}

function asks({ flags, enables, mask, enableBit }: Group): boolean {
  const raised = flags.value & mask;
  return raised !== 0 && (enables.value & (enableBit ?? raised)) !== 0;
}
