import type { Firmware } from '../asm/source-map.js';
import type { Board } from '../board/board.js';
import { labelAt } from '../board/whereabouts.js';
import { NO_SAVED_A, PC_MASK } from '../isa/core-registers.js';
import { hex } from '../diagnostics/hex.js';
import { inPage, INTERRUPT_VECTOR, pageOf, RESET_VECTOR, STACK_DEPTH } from '../isa/memory.js';

export interface Frame {
  /** The next instruction in the innermost frame and in an interrupted one, and the CALL in any other. */
  address: number;
  /** Where its routine begins: the reset vector for the main program, the interrupt vector for the handler. */
  entry: number;
}

/** From the chip's own stack, innermost first. */
export function callStack({ chip: { cpu }, firmware }: Board): Frame[] {
  const { pc, stackTop, stackDepth, savedA, interruptSlot } = cpu.state;
  const frames: Frame[] = [];
  let address = pc;
  for (let level = 1; level <= stackDepth; level++) {
    const slot = (stackTop - level + STACK_DEPTH) % STACK_DEPTH;
    const isInterrupt = savedA !== NO_SAVED_A && slot === interruptSlot;
    const caller = isInterrupt ? cpu.stack[slot] : (cpu.stack[slot] - 1) & PC_MASK;
    // A CALL holds ten bits of its target. Without a source, the routine is taken to have stayed in its page.
    const target =
      firmware.sourceMap?.origins[caller]?.target ?? inPage(pageOf(address), cpu.program[caller].operand);
    frames.push({ address, entry: isInterrupt ? INTERRUPT_VECTOR : target });
    address = caller;
  }
  return [...frames, { address, entry: RESET_VECTOR }];
}

export function routineName(firmware: Firmware, entry: number): string {
  if (entry === RESET_VECTOR) return '(main program)';
  if (entry === INTERRUPT_VECTOR) return '(interrupt)';
  return labelAt(firmware, entry) ?? `sub_${hex(entry, 4).slice(2)}`;
}
