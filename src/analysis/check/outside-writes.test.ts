import { describe, it } from 'vitest';
import { expectFindings } from '../../../test/support/findings.js';

/** A word that is reported if the analysis reaches it. */
const REACHED = 'DW 0x1E00 ; !undefined-opcode';
const UNREACHED = 'DW 0x1E00';
const UNMASK = 'MOV A,@1 | IOW IOCF';
const MASK = 'CLRA | IOW IOCF';

describe('RAM that the handler writes', () => {
  const program = (handler: string, main: string, routines = 'NOP') =>
    `JMP go | BC TCC_IF | ${handler} | RETI | go: ${main} | JMP $ | ${routines}`;

  it.each([
    ['ENI', `${UNMASK} | CLR 0x14 | ENI | DISI`, undefined],
    ['the mask', `ENI | CLR 0x14 | ${UNMASK} | ${MASK}`, undefined],
    ['RETI', `${UNMASK} | CLR 0x14 | CALL sub | DISI`, 'sub: RETI'],
    ['ENI in a routine', `${UNMASK} | CLR 0x14 | CALL sub`, 'sub: ENI | NOP | DISI | RET'],
    ['the mask in a routine', `ENI | CLR 0x14 | CALL sub`, `sub: ${UNMASK} | ${MASK} | RET`],
    ['RETI two calls down', `${UNMASK} | CLR 0x14 | CALL sub`, 'sub: CALL on | DISI | RET | on: RETI'],
    ['ENI, between two tests', `${UNMASK} | ENI | JBC 0x14,0 | JMP $`, undefined],
  ])('changes once interrupts are opened by %s', (_, main, routines) => {
    expectFindings(program('BS 0x14,0', `${main} | JBC 0x14,0 | ${REACHED}`, routines));
  });

  it.each([
    ['interrupts are off', `${UNMASK} | ENI | DISI | CLR 0x14 | JBC 0x14,0`],
    ['they are masked', `${UNMASK} | ENI | ${MASK} | CLR 0x14 | JBC 0x14,0`],
    ['the bit is another', `${UNMASK} | ENI | CLR 0x14 | JBC 0x14,1`],
    ['the byte is another', `${UNMASK} | ENI | CLR 0x15 | JBC 0x15,0`],
    ['the bit is set already', `${UNMASK} | ENI | BS 0x14,0 | JBS 0x14,0`],
  ])('stays as it is where %s', (_, main) => {
    expectFindings(program('BS 0x14,0', `${main} | ${UNREACHED}`));
  });

  it('is no longer what A holds of it', () => {
    const main = `${UNMASK} | ENI | MOV A,0x14 | JBS 0x14,0 | JMP $ | MOV 0x15,A | JBS 0x15,0 | ${REACHED}`;
    expectFindings(program('BS 0x14,0', main));
  });

  it.each([
    ['input', 'MOV A,@4 | SUB A,0x14 | DISI | JBC C'],
    ['result', 'INC 0x14 | DISI | JBS Z'],
  ])('is no longer the %s that the flags tell of', (_, test) => {
    expectFindings(program('BS 0x14,7', `${UNMASK} | ENI | ${test} | JMP $ | JBC 0x14,7 | ${REACHED}`));
  });

  it('loses a bit that the handler clears', () => {
    expectFindings(program('BC 0x14,0', `${UNMASK} | ENI | BS 0x14,0 | JBS 0x14,0 | ${REACHED}`));
  });

  it.each([
    ['leaves on', 'MOV A,@4 | IOW IOCA', 'ENI | DISI | CLR 0x10'],
    ['turns on and off', 'MOV A,@4 | IOW IOCA | CLRA | IOW IOCA', 'CLR 0x10 | ENI | DISI'],
  ])('includes the cells of a peripheral that it %s', (_, handler, main) => {
    expectFindings(program(handler, `${UNMASK} | ${main} | JBC 0x10,0 | ${REACHED}`));
  });

  it('includes what its pointer can reach, and no more', () => {
    const handler =
      'MOV A,RSR | MOV 0x1F,A | MOV A,@0x14 | MOV RSR,A | JBC P50 | BS RSR,0 | BS R0,0 | MOV A,0x1F | MOV RSR,A';
    const test = (cell: number, word: string) => `CLR ${cell} | JBC ${cell},0 | ${word}`;
    expectFindings(program(handler, `${UNMASK} | ENI | ${test(0x15, REACHED)} | ${test(0x16, UNREACHED)}`));
  });

  it('changes under a mask that the handler has opened', () => {
    const main = `${UNMASK} | ENI | IOR IOCF | AND A,@0xFE | IOW IOCF | CLR 0x14 | JBC 0x14,0 | ${REACHED}`;
    expectFindings(program('BS 0x14,0 | MOV A,@3 | IOW IOCF', main));
  });
});

describe('RAM that a peripheral writes', () => {
  it.each([
    [3, 0x2b, UNREACHED],
    [3, 0x2c, REACHED],
    [3, 0x2d, REACHED],
    [3, 0x2e, REACHED],
    [3, 0x2f, REACHED],
    [3, 0x30, UNREACHED],
    [2, 0x2c, UNREACHED],
  ])("is the EEPROM's four bytes: bank %i, address %i", (bank, cell, word) => {
    expectFindings(
      `BANK ${bank} | CLR ${cell} | CLR RA | wait: JBS EE_OK | JMP wait | JBC ${cell},0 | ${word} | JMP $`,
    );
  });

  it.each([
    ['is off', 'MOV A,@1 | IOW IOCA', UNREACHED],
    ['is on', 'MOV A,@4 | IOW IOCA', REACHED],
    ['was on', 'MOV A,@4 | IOW IOCA | CLRA | IOW IOCA', REACHED],
    ['was on in a routine', 'CALL sub', REACHED],
  ])('is R10 to R13, unless pattern detection is off: it %s', (_, mode, word) => {
    const sub = 'sub: MOV A,@4 | IOW IOCA | CLRA | IOW IOCA | RET';
    expectFindings(`CLR 0x13 | ${mode} | JBC 0x13,0 | ${word} | JMP $ | ${sub}`);
  });
});
