import type { Chip } from './chip.js';
import { interpret, Pause } from './cpu/interpreter.js';

export type EngineName = 'interpreter' | 'compiled';

/** Executes instructions until the burst's cycles are used up. */
export type Engine = () => void;

export function createEngine(_name: EngineName, { cpu }: Chip): Engine {
  return () => interpret(cpu, Pause.Never);
}
