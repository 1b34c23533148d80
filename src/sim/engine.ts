import type { Chip } from './chip.js';
import { CompiledEngine } from './compiled/compiled-engine.js';
import { Interpreter } from './cpu/interpreter.js';

export type EngineName = 'interpreter' | 'compiled';

export interface Engine {
  /** Executes instructions until the burst's cycles are used up. */
  run(): void;
}

/** Where generating code is forbidden, as under a strict content security policy, it is always the interpreter. */
export function createEngine(name: EngineName, { cpu, ports }: Chip): Engine {
  if (name === 'compiled' && mayGenerateCode()) return new CompiledEngine(cpu, ports);
  return new Interpreter(cpu);
}

function mayGenerateCode(): boolean {
  try {
    new Function('');
    return true;
  } catch {
    return false;
  }
}
