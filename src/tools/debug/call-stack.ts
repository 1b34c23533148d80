import { hex } from '../../base/hex.js';
import type { Board } from '../../board/board.js';
import { type Firmware, labelAt } from '../../firmware/firmware.js';
import { inPage, pageOf } from '../../isa/core.js';
import { NO_SAVED_A } from '../../sim/cpu/cpu.js';

export interface Frame {
  /** The next instruction in the innermost frame and in an interrupted one, and the CALL in any other. */
  address: number;
  /** Where its routine begins: the reset vector for the main program, the interrupt vector for the handler. */
  entry: number;
}

/** From the chip's own stack, innermost first. */
export function callStack({ chip: { cpu }, firmware, device }: Board): Frame[] {
  const { pc, stackTop, stackDepth, savedA, interruptSlot } = cpu.state;
  const frames: Frame[] = [];
  let address = pc;
  for (let level = 1; level <= stackDepth; level++) {
    const slot = (stackTop - level + device.stackDepth) % device.stackDepth;
    const isInterrupt = savedA !== NO_SAVED_A && slot === interruptSlot;
    const caller = isInterrupt ? cpu.stack[slot] : (cpu.stack[slot] - 1) & cpu.pcMask;
    // A CALL holds ten bits of its target. Without a source, the routine is taken to have stayed in its page.
    const target =
      firmware.sourceMap?.origins[caller]?.target ?? inPage(pageOf(address), cpu.program[caller].operand);
    frames.push({ address, entry: isInterrupt ? device.vectors.interrupt : target });
    address = caller;
  }
  return [...frames, { address, entry: device.vectors.reset }];
}

export function routineName(firmware: Firmware, entry: number): string {
  if (entry === firmware.image.device.vectors.reset) return '(main program)';
  if (entry === firmware.image.device.vectors.interrupt) return '(interrupt)';
  return labelAt(firmware, entry) ?? `sub_${hex(entry, 4).slice(2)}`;
}
