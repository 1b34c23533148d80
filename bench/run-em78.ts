import { SECOND } from '../src/base/time.js';
import { Board } from '../src/board/board.js';
import { DEFAULT_DEVICE } from '../src/devices/catalog.js';
import { assemble } from '../src/firmware/asm/assemble.js';
import type { EngineName } from '../src/sim/engine.js';
import { MESSAGE, type Outcome, roundCounters, TABLE, type Workload } from './workloads.js';

/** Gives the function to time. */
export function prepareEm78({ em78, timer }: Workload, rounds: number, engine: EngineName): () => Outcome {
  const load = (first: number, bytes: number[]): string =>
    bytes.map((byte, index) => `MOV A,@${byte}\nMOV ${first + index},A`).join('\n');
  const firmware = assemble(
    `
          INCLUDE "em78m611e.inc"
          JMP start
          SWAPA STATUS
          MOV 0x18,A
          BC TCC_IF
          INC 0x19
          SWAPA 0x18
          MOV STATUS,A
          RETI
  start:  ${load(0x20, MESSAGE)}
          ${load(0x1c, roundCounters(rounds))}
          CLR 0x10
          CLR 0x19
          MOV A,@0xFC
          IOW DIRECTION5
          MOV A,@2 << TCC_PRESCALER
          CONTW
          CLR TCC
          MOV A,@${Number(timer ?? false)}
          IOW INT_MASK
          ENI
  round:  ${em78}
          DJZ 0x1C
          JMP round
          DJZ 0x1D
          JMP round
          DJZ 0x1E
          JMP round
          SLEP
          ORG 0x200
  table:  TBL
          ${TABLE.map((byte) => `RETL @${byte}`).join('\n')}`,
    { device: DEFAULT_DEVICE },
  );
  if (!firmware.ok) throw new Error(firmware.diagnostics[0].message);
  const board = new Board(firmware, undefined, engine);
  const { cpu, power } = board.chip;
  return () => {
    while (power.executes) board.runFor(SECOND);
    return {
      answer: cpu.peek(0x10),
      interrupts: cpu.peek(0x19),
      instructions: cpu.clock.instructions,
      cycles: cpu.clock.cycles,
    };
  };
}
