import type { Device } from '../../isa/device.js';
import { explore } from './explorer.js';
import type { FlowNode, Graph } from './graph.js';
import { Interference } from './interference.js';
import type { Rom } from './rom.js';
import { modeBits, type State, stateOf } from './state.js';
import { type AbstractByte, constant, Tracked, UNKNOWN, valueOf } from './value.js';

/** Every path that the firmware can take. */
export interface Flow {
  rom: Rom;
  main: Graph;
  /** From the interrupt vector, whatever was interrupted. Missing if no interrupt is ever enabled. */
  handler?: Graph;
  /** Those of the main program, then those of the handler. */
  steps: FlowNode[];
}

export function analyseFlow(rom: Rom): Flow {
  const { device } = rom;
  let interference: Interference | undefined;
  const interfere = (): Interference => (interference ??= new Interference(device, exploreHandler(rom)));
  const main = explore(rom, device.vectors.reset, resetState(device), interfere);
  const handler = interference?.handler;
  return { rom, main, handler, steps: [...main.steps, ...(handler?.steps ?? [])] };
}

/** The handler's paths when it interrupts code in this state, or in any. */
export function exploreHandler(rom: Rom, interrupted?: State): Graph {
  const tracked = resetState(rom.device).tracked.map((_, register): AbstractByte => {
    const { known, ones } = interrupted?.tracked[register] ?? UNKNOWN;
    return valueOf(known, ones, 0, 0xff, { of: register, mask: 0xff, isSwapped: false });
  });
  return explore(rom, rom.device.vectors.interrupt, stateOf(tracked, interrupted?.ram));
}

/** What both power-on and the watchdog leave. */
function resetState(device: Device): State {
  const mode = device.extra && device.registerAt(device.extra.location);
  const tracked: AbstractByte[] = [];
  tracked[Tracked.A] = tracked[Tracked.FifoAddress] = UNKNOWN;
  tracked[Tracked.Status] = valueOf(device.pageBits, 0);
  tracked[Tracked.Rsr] = valueOf(device.bankBits, 0);
  tracked[Tracked.Mode] = valueOf(modeBits(device), mode?.reset ?? 0);
  tracked[Tracked.InterruptMask] = constant(device.interrupts.mask.reset);
  return stateOf(tracked);
}
