import { INTERRUPT_VECTOR, RESET_VECTOR } from '../../isa/memory.js';
import { maskOf, registerNamed } from '../../isa/registers.js';
import { explore } from './explorer.js';
import type { Graph } from './graph.js';
import { Effects } from './registers.js';
import type { Rom } from './rom.js';
import { BANK_BITS, isInterruptible, type State } from './state.js';
import { PAGE_BITS } from '../../isa/core-registers.js';
import { constant, Held, UNKNOWN, type Value, valueOf } from './value.js';

const MODE_BITS_RESET = maskOf('EXTRA') | maskOf('PATTERN_ON');

/** Every path that the firmware can take. */
export interface Flow {
  rom: Rom;
  main: Graph;
  /** From the interrupt vector, whatever was interrupted. Missing if no interrupt is ever enabled. */
  handler?: Graph;
}

export function analyseFlow(rom: Rom): Flow {
  let handler: Graph | undefined;
  const handlerWrites = (): Uint8Array => (handler ??= exploreHandler(rom)).effects.written;
  const main = explore(rom, RESET_VECTOR, resetState(), new Effects(handlerWrites));
  if (main.steps.some((step) => isInterruptible(step.state))) handlerWrites();
  return { rom, main, handler };
}

/** The handler's paths when it interrupts code in this state, or in any. */
export function exploreHandler(rom: Rom, interrupted?: State): Graph {
  const held = resetState().held.map((_, register): Value => {
    const { known, ones } = interrupted?.held[register] ?? UNKNOWN;
    return valueOf(known, ones, 0, 0xff, { of: register, mask: 0xff, isSwapped: false });
  });
  return explore(rom, INTERRUPT_VECTOR, stateOf(held, interrupted?.ram), new Effects());
}

/** What both power-on and the watchdog leave. */
function resetState(): State {
  const held: Value[] = [];
  held[Held.A] = held[Held.FifoAddress] = UNKNOWN;
  held[Held.Status] = valueOf(PAGE_BITS, 0);
  held[Held.Rsr] = valueOf(BANK_BITS, 0);
  held[Held.Mode] = valueOf(MODE_BITS_RESET, registerNamed('IOCA').reset);
  held[Held.InterruptMask] = constant(registerNamed('IOCF').reset);
  return stateOf(held);
}

function stateOf(held: Value[], ram: State['ram'] = new Map()): State {
  return { held, ram, written: 0n, interruptsOn: false, isCertain: true };
}
