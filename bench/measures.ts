import { performance } from 'node:perf_hooks';
import { SECOND, toSeconds } from '../src/base/time.js';
import { Board } from '../src/board/board.js';
import { runPlan } from '../src/board/run-plan.js';
import { DEFAULT_DEVICE } from '../src/devices/catalog.js';
import { assemble } from '../src/firmware/asm/assemble.js';
import { loadBoardConfig } from '../src/node/load-board.js';
import { loadFirmware } from '../src/node/load-firmware.js';
import type { EngineName } from '../src/sim/engine.js';
import { prepareAvr8js } from './run-avr8js.js';
import { prepareEm78 } from './run-em78.js';
import { TIMER_CYCLES, WORKLOADS } from './workloads.js';

export const KEYBOARD = 'examples/keyboard/main.asm';

export function expectThat(holds: boolean, what: string): void {
  if (!holds) throw new Error(`the benchmark went wrong: expected ${what}`);
}

export function timed<T>(work: () => T): [result: T, milliseconds: number] {
  const start = performance.now();
  return [work(), performance.now() - start];
}

export async function keyboard(): Promise<Board> {
  return new Board(loadFirmware(KEYBOARD, {}), await loadBoardConfig(KEYBOARD, {}));
}

export interface Timing {
  milliseconds: number;
  cycles: number;
}

/** Each is run in a process of its own, so that none warms up or spoils another. */
export const MEASURES = {
  /** From making the chip to the answer, so translating and warming up are included. */
  work(name: keyof typeof WORKLOADS, runner: EngineName | 'avr8js', rounds: number): Timing {
    const workload = WORKLOADS[name];
    const run = runner === 'avr8js' ? prepareAvr8js(workload, rounds) : prepareEm78(workload, rounds, runner);
    const [outcome, milliseconds] = timed(run);
    expectThat(outcome.answer === workload.answer(rounds), `the right answer from ${runner}`);
    // The timer starts a little after cycle 0, so the last overflow may be missing.
    const missing = (Math.floor(outcome.cycles / TIMER_CYCLES) - outcome.interrupts) & 0xff;
    expectThat(!workload.timer || missing <= 1, `an interrupt every ${TIMER_CYCLES} cycles from ${runner}`);
    return { milliseconds, cycles: outcome.cycles };
  },

  /** Times real time, from power-on. */
  async typing(lines: number): Promise<number> {
    const board = await keyboard();
    const text = 'The quick brown fox jumps over the lazy dog, 1234567890 times!\n'.repeat(lines);
    const [, milliseconds] = timed(() => [...runPlan(board, { text })]);
    expectThat(board.read('usb-host', 'text') === text, 'the text to arrive');
    return (1000 * toSeconds(board.now)) / milliseconds;
  },

  /** Milliseconds for an hour of the keyboard on a suspended bus. */
  async sleeping(): Promise<number> {
    const board = await keyboard();
    board.runFor(SECOND / 2);
    board.act({ part: 'usb-host', action: 'suspend' });
    const [, milliseconds] = timed(() => [...runPlan(board, { duration: board.now + 3600 * SECOND })]);
    expectThat(board.chip.power.timeInModes().powerDown > 3599 * SECOND, 'the chip to sleep');
    return milliseconds;
  },

  /** Milliseconds for the best of some assemblies in a process. The source beyond one ROM's worth defines symbols. */
  assembling(roms: number, times: number): number {
    const macros = `COPY MACRO to,from\nMOV A,from\nMOV to,A\nENDM
      WAIT MACRO @turns\nIF turns > 0\nMOV A,@turns\n$again: DJZ 0x10\nJMP $again\nCOPY 0x11,0x12\nENDIF\nENDM\n`;
    const statements = Array.from({ length: (roms * DEFAULT_DEVICE.romWords) / 8 }, (_, n) => {
      const turns = n < DEFAULT_DEVICE.romWords / 8 ? 1 + (n % 200) : 0;
      const code =
        turns > 0
          ? `COPY v${n},v${n} + 1\nXOR A,@(${n} * 3) & 0xFF`
          : `w${n} == v${n} + 1\nx${n} == (${n} * 3) & 0xFF`;
      return `v${n} == 0x20 + ${n % 16} ; a comment\nl${n}: WAIT @${turns}\n${code}`;
    });
    const source = macros + statements.join('\n');
    const assembleOnce = (): number => {
      const [assembly, milliseconds] = timed(() => assemble(source, { device: DEFAULT_DEVICE }));
      expectThat(assembly.ok && assembly.image.placed.every(Boolean), 'a full ROM');
      return milliseconds;
    };
    return Math.min(...Array.from({ length: times }, assembleOnce));
  },
};
