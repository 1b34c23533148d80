import type { Board } from '../../src/board/board.js';
import { CompiledEngine } from '../../src/sim/compiled/compiled-engine.js';
import { Interpreter } from '../../src/sim/cpu/interpreter.js';
import { RunLoop } from '../../src/sim/run-loop.js';

export const WAYS = ['step', 'interpreter', 'compiled'] as const;
export type Way = (typeof WAYS)[number];

/** Runs a board by `step` alone, by the interpreter, or with everything translated at once. */
export function loopBy(way: Way, { chip, circuit }: Board) {
  const engine = way === 'compiled' ? new CompiledEngine(chip.cpu, chip.ports, 0) : new Interpreter(chip.cpu);
  const loop = new RunLoop(chip, circuit.scheduler, engine);
  if (way === 'step') loop.inspect(() => false);
  return loop;
}
