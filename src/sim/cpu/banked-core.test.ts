import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ticks } from '../../../test/support/board.js';
import { loopBy, type Way, WAYS } from '../../../test/support/engines.js';
import { Board } from '../../board/board.js';
import { EM78P520N } from '../../devices/em78p5x0n/description.js';
import { ISR, T2CR } from '../../devices/em78p5x0n/registers.js';
import { assemble } from '../../firmware/asm/assemble.js';
import { type Image, imageOfWords } from '../../firmware/image/image.js';
import { cellOf } from '../../isa/core.js';

function boardOf(image: Image, way: Way) {
  const board = new Board({ image }, undefined, 'interpreter');
  return { board, cpu: board.chip.cpu, loop: loopBy(way, board) };
}

describe.each(WAYS)('a chip with BANK, long jumps and a vector for each source: %s', (way) => {
  function run(source: string, cycles: number) {
    const firmware = assemble(`INCLUDE "em78p520n.inc"\n${source.replaceAll(' | ', '\n')}`, {
      device: EM78P520N,
    });
    expect(firmware.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    const made = boardOf(firmware.image!, way);
    made.loop.runUntil(ticks('1s'), cycles);
    return made;
  }

  it('has RAM and registers in each bank, and only bank 0 without BNC', () => {
    const source = `MOV A,@1 | MOV 0x20,A | BANK 7 | MOV A,@2 | MOV 0x20,A | BANK 4 | MOV 0x09,A
      BANK 7 | BC R4,6 | INC 0x20 | JMP $`;
    const { cpu, board } = run(source, 20);
    expect([0, 7].map((bank) => cpu.peek(cellOf(0x20, bank)))).toEqual([2, 2]);
    expect(board.chip.ports.inputs[9 - 5]).toBe(2);
  });

  it('keeps the read-only bit of R4', () => {
    expect(run('CLR R4 | JMP $', 9).cpu.peek(4)).toBe(0x80);
  });

  it('jumps within its own page whatever R3 says, and far by LJMP and LCALL', () => {
    const source = `LJMP far | ORG 0x1C00 | far: BS R3,5 | JMP on | on: LCALL near | MOV 0x10,A | end: JMP end
      ORG 0x420 | near: MOV A,@1 | ADD R2,A | RETL @7 | RETL @9`;
    const { cpu } = run(source, 2 + 1 + 1 + 2 + 1 + 2 + 1 + 1);
    expect([cpu.state.pc, cpu.peek(0x10), cpu.state.stackDepth, cpu.clock.instructions]).toEqual([
      0x1c05, 9, 0, 8,
    ]);
  });

  it('skips both words of a long jump', () => {
    const { cpu } = run('BS R3,0 | JBS R3,0 | LJMP 0x1800 | NOP | JMP $', 4);
    expect([cpu.state.pc, cpu.clock.instructions]).toEqual([4, 2]);
  });

  it('wraps at the end of ROM, also in a skip and wherever the run is cut', () => {
    const source = 'INC 0x10 | INC 0x11 | LJMP far | ORG 0x1FFE | far: INC 0x12 | JBS 0x12,0';
    const { cpu, loop } = run(source, 0);
    cpu.ram.fill(0, 0x10);
    // Two turns take 12 cycles, and one of them skips address 0.
    for (let cycle = 1; cycle <= 60; cycle++) loop.runUntil(ticks('1s'), cycle);
    loop.runUntil(ticks('1s'), 120);
    expect([cpu.state.pc, ...[0x10, 0x11, 0x12].map((cell) => cpu.peek(cell))]).toEqual([0, 10, 20, 20]);
  });

  it('takes a waiting interrupt right after ENI, when flag and enable are different bits', () => {
    const source = `JMP start | ORG 0x0F | JMP $ | ORG 0x30
      start: CLR 0x10 | BANK 2 | BS T2IE | wait: JBS T2IF | JMP wait | ENI | count: INC 0x10 | JMP count`;
    const { cpu, board, loop } = run(source, 20);
    board.chip.interrupts.raise(T2CR.T2IF);
    loop.runUntil(ticks('1s'), 100);
    expect([cpu.state.pc, cpu.peek(0x10)]).toEqual([0x0f, 0]);
  });

  it('takes the lowest vector first, and RETI restores A, the flags and the bank', () => {
    const source = `JMP start | ORG 0x0F | JMP timer | ORG 0x12 | JMP adc | ORG 0x30
      timer: BANK 2 | BC T2IF | MOV A,@1 | JMP note
      adc: BANK 0 | CLR ISR | MOV A,@2
      note: SWAP 0x10 | OR 0x10,A | BC R3,0 | RETI
      start: CLR 0x10 | BS ADIE | BANK 2 | BS T2IE | BANK 5 | MOV A,@0x55 | BS R3,0 | ENI | JMP $`;
    const { cpu, board, loop } = run(source, 20);
    for (const flag of [ISR.ADIF, T2CR.T2IF]) board.chip.interrupts.raise(flag);
    loop.runUntil(ticks('1s'), 100);
    expect([cpu.peek(0x10), cpu.state.a, cpu.peek(3) & 7, cpu.banks.ofRam]).toEqual([0x12, 0x55, 5, 5]);
  });
});

it('its engines agree on random ROMs', () => {
  const word = fc.oneof(
    { weight: 6, arbitrary: fc.nat(0x1fff).map((each) => (each >> 11 === 2 ? each & 0x1c1f : each)) },
    fc.constantFrom(0x1e00, 0x1e04, 0x1e07, 0x1ea0, 0x1eb0, 0x0010, 0x0013, 0x03c2),
  );
  fc.assert(
    fc.property(fc.array(word, { minLength: 32, maxLength: 32 }), (words) => {
      // The word after a long jump is kept within the two pages that are filled.
      const near = words.map((each, index) => (words.at(index - 1)! >> 5 === 0xf5 ? each & 0x41f : each));
      const image = imageOfWords(
        EM78P520N,
        Array.from({ length: 2048 }, (_, address) => near[address % 32]),
      );
      const [stepped, ...others] = WAYS.map((way) => {
        const { board, cpu, loop } = boardOf(image, way);
        cpu.ram.fill(7, 0x10);
        for (let time = ticks('0.3ms'); time <= ticks('1.5ms'); time += ticks('0.3ms')) {
          loop.runUntil(time);
          board.chip.interrupts.raise(ISR.TCIF);
        }
        return JSON.stringify([board.save(), cpu.coverage.join('')]);
      });
      expect(others).toEqual([stepped, stepped]);
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / 2) },
  );
});
