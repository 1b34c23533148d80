import { describe, expect, it } from 'vitest';
import { Bench } from '../../../test/support/board.js';
import { blankImage } from '../../../test/support/device.js';
import { Board } from '../../board/board.js';
import { step } from './step.js';

const [C, DC, Z] = [1, 2, 4];
const R = 0x15;

/** Executes one word again and again, each time from a given A, register and flags. */
function executor(word: number) {
  const image = blankImage();
  image.words[0] = word;
  image.placed[0] = 1;
  const { cpu } = new Board({ image }).chip;
  return (a: number, r: number, flags: number) => {
    Object.assign(cpu.state, { a, pc: 0 });
    cpu.ram[R] = r;
    cpu.ram[3] = 0x18 | flags;
    cpu.clock.left = 0;
    step(cpu);
    return [cpu.state.a, cpu.ram[R], cpu.ram[3] - 0x18, cpu.state.pc, -cpu.clock.left].join();
  };
}

interface Outcome {
  value: number;
  c?: boolean;
  dc?: boolean;
  skip?: boolean;
}
type Rule = (a: number, r: number, carry: number) => Outcome;

const add: Rule = (a, r) => ({ value: a + r, c: a + r > 255, dc: (a % 16) + (r % 16) > 15 });
const subtract: Rule = (a, r) => ({ value: r - a, c: r >= a, dc: r % 16 >= a % 16 });

// The specification's table: the word that puts the result in A, the flags that it affects, and the result.
const TWO_WAY: [string, number, number, Rule][] = [
  ['SUB', 0x0100, Z | C | DC, subtract],
  ['DEC', 0x0180, Z, (_, r) => ({ value: r - 1 })],
  ['OR', 0x0200, Z, (a, r) => ({ value: a | r })],
  ['AND', 0x0280, Z, (a, r) => ({ value: a & r })],
  ['XOR', 0x0300, Z, (a, r) => ({ value: a ^ r })],
  ['ADD', 0x0380, Z | C | DC, add],
  ['MOV', 0x0400, Z, (_, r) => ({ value: r })],
  ['COM', 0x0480, Z, (_, r) => ({ value: 255 - r })],
  ['INC', 0x0500, Z, (_, r) => ({ value: r + 1 })],
  ['DJZ', 0x0580, 0, (_, r) => ({ value: r - 1, skip: r === 1 })],
  ['RRC', 0x0600, C, (_, r, carry) => ({ value: Math.floor(r / 2) + 128 * carry, c: r % 2 === 1 })],
  ['RLC', 0x0680, C, (_, r, carry) => ({ value: 2 * r + carry, c: r >= 128 })],
  ['SWAP', 0x0700, 0, (_, r) => ({ value: 16 * (r % 16) + Math.floor(r / 16) })],
  ['JZ', 0x0780, 0, (_, r) => ({ value: r + 1, skip: r === 255 })],
];

const LITERAL: [string, number, number, Rule][] = [
  ['MOV', 0x1800, 0, (_, k) => ({ value: k })],
  ['OR', 0x1900, Z, (a, k) => ({ value: a | k })],
  ['AND', 0x1a00, Z, (a, k) => ({ value: a & k })],
  ['XOR', 0x1b00, Z, (a, k) => ({ value: a ^ k })],
  ['SUB', 0x1d00, Z | C | DC, subtract],
  ['ADD', 0x1f00, Z | C | DC, add],
];

function predict(outcome: Outcome, affected: number, toA: boolean, a: number, r: number, flags: number) {
  const value = (outcome.value + 256) % 256;
  const set = (value === 0 ? Z : 0) | (outcome.c ? C : 0) | (outcome.dc ? DC : 0);
  const words = outcome.skip ? 2 : 1;
  return [toA ? value : a, toA ? r : value, (flags & ~affected) | (set & affected), words, words].join();
}

const BYTES = [...Array(256).keys()];

function checkAll(word: number, affected: number, toA: boolean, rule: Rule, as = BYTES, rs = BYTES) {
  const execute = executor(word);
  for (const a of as) {
    for (const r of rs) {
      for (const flags of [0, 7]) {
        const expected = predict(rule(a, r, flags & C), affected, toA, a, r, flags);
        if (execute(a, r, flags) !== expected) expect(execute(a, r, flags), `A=${a} r=${r}`).toBe(expected);
      }
    }
  }
}

describe('result, flags and cycles for every operand', () => {
  it.each(TWO_WAY)('%s, to A and to the register', (_, word, affected, rule) => {
    checkAll(word + R, affected, true, rule);
    checkAll(word + 0x40 + R, affected, false, rule);
  });

  it.each(LITERAL)('%s A,@k', (_, word, affected, rule) => {
    for (const k of BYTES) checkAll(word + k, affected, true, rule, BYTES, [k]);
  });

  it('MOV r,A, CLRA, CLR and NOP', () => {
    checkAll(0x0040 + R, 0, false, (a) => ({ value: a }), BYTES, [0x5a]);
    checkAll(0x0080, Z, true, () => ({ value: 0 }), BYTES, [0x5a]);
    checkAll(0x00c0 + R, Z, false, () => ({ value: 0 }), [0x5a]);
    checkAll(0x0000, 0, true, (a) => ({ value: a }), BYTES, [0x5a]);
  });

  it.each([0, 1, 2, 3, 4, 5, 6, 7])('BC, BS, JBC and JBS on bit %i', (bit) => {
    const word = (base: number) => base + 64 * bit + R;
    const isSet = (r: number) => Math.floor(r / 2 ** bit) % 2 === 1;
    checkAll(word(0x0800), 0, false, (_, r) => ({ value: isSet(r) ? r - 2 ** bit : r }), [9]);
    checkAll(word(0x0a00), 0, false, (_, r) => ({ value: isSet(r) ? r : r + 2 ** bit }), [9]);
    checkAll(word(0x0c00), 0, false, (_, r) => ({ value: r, skip: !isSet(r) }), [9]);
    checkAll(word(0x0e00), 0, false, (_, r) => ({ value: r, skip: isSet(r) }), [9]);
  });

  it('DAA makes every sum of two BCD bytes decimal', () => {
    const [sum, adjust] = [executor(0x0380 + R), executor(0x0001)];
    const bcd = (n: number) => 16 * Math.floor(n / 10) + (n % 10);
    for (let x = 0; x < 100; x++) {
      for (let y = 0; y < 100; y++) {
        const [a, , flags] = sum(bcd(x), bcd(y), 0).split(',').map(Number);
        const expected = [bcd((x + y) % 100), 0, (flags & ~C) | Number(x + y > 99), 1, 1];
        expect(adjust(a, 0, flags)).toBe(expected.join());
      }
    }
  });
});

describe.each(['interpreter', 'compiled'] as const)('on the %s engine', (engine) => {
  const run = (source: string, cycles: number) => new Bench(source, { engine }).toCycle(cycles);
  const counts = ({ cpu }: Bench) => [cpu.state.pc, cpu.clock.cycles, cpu.clock.instructions];

  it('JMP and CALL take the page from R3, and returns restore all 13 bits and leave R3 alone', () => {
    const source = 'PAGE 5 | CALL far | NOP | ORG 0x1423 | far: RETL @9';
    expect(counts(run(source, 5))).toEqual([0x1423, 5, 4]);
    const back = run(source, 7);
    expect([...counts(back), back.cpu.state.a, back.register('R3') >> 5]).toEqual([4, 7, 5, 9, 5]);
    expect(counts(run('PAGE 2 | JMP 0x3FF', 5))).toEqual([0xbff, 5, 4]);
    expect(counts(run('CALL routine | NOP | routine: RET', 4))).toEqual([1, 4, 2]);
  });

  it('runs off the end of a page into the next', () => {
    expect(run('JMP 0x3FF | ORG 0x3FF | NOP | NOP', 4).cpu.state.pc).toBe(0x401);
  });

  it('R2 reads as the next address, and a write keeps bits 9-8, loads the page and takes two cycles', () => {
    expect(run('JMP 0x2FE | ORG 0x2FE | MOV A,PCL', 3).cpu.state.a).toBe(0xff);
    expect(counts(run('JMP 0x2FD | ORG 0x2FD | BS PS1 | MOV A,@0x12 | MOV PCL,A', 6))).toEqual([0xb12, 6, 4]);
    expect(counts(run('MOV A,@2 | MOV RSR,A | MOV A,@0x40 | MOV INDIRECT,A', 5))).toEqual([0x40, 5, 4]);
  });

  it.each(['TBL', 'ADD PCL,A'])('%s jumps, sets the flags, and warns when it wraps', (jump) => {
    const fits = run(`MOV A,@14 | ${jump}`, 3);
    expect([...counts(fits), fits.register('R3') & 7, fits.warnings]).toEqual([16, 3, 2, DC, []]);
    const wraps = run(`MOV A,@0xFF | ${jump}`, 3);
    expect([wraps.cpu.state.pc, wraps.register('R3') & C, wraps.warnings]).toEqual([
      1,
      C,
      ['table-overflow'],
    ]);
  });

  it("T and P ignore writes, and an instruction's own flags override its result in R3", () => {
    expect(run('MOV A,@0x07 | MOV STATUS,A', 2).register('R3')).toBe(0x1f);
    expect(run('BS C | BS PS0 | CLR STATUS', 3).register('R3')).toBe(0x1c);
  });

  it('banks 0x20-0x3F, for direct and indirect access alike, and shares 0x10-0x1F', () => {
    const bench = run(
      'BANK 2 | MOV A,@7 | MOV 0x21,A | MOV 0x1F,A | MOV A,@0xE1 | MOV RSR,A | MOV INDIRECT,A',
      8,
    );
    expect([0, 1, 2, 3].map((bank) => bench.ram(0x21, bank))).toEqual([0, 0, 7, 0xe1]);
    expect(bench.ram(0x1f, 0)).toBe(7);
  });

  it('R0 pointing at itself reads 0 and ignores writes', () => {
    expect(run('CLR RSR | MOV A,@5 | MOV INDIRECT,A | MOV A,INDIRECT', 4).cpu.state.a).toBe(0);
  });

  it('CONTW, CONTR, IOW and IOR, with INT following ENI and DISI alone', () => {
    expect(run('MOV A,@0xFF | CONTW | CONTR', 3).cpu.state.a).toBe(0xbf);
    expect(run('ENI | CLRA | CONTW | CONTR', 4).cpu.state.a).toBe(0x40);
    expect(run('ENI | DISI | CONTR', 3).cpu.state.a).toBe(0x3f);
    const bench = run('MOV A,@0x5A | IOW 0x0B | CLRA | IOR 0x0B', 4);
    expect([bench.cpu.state.a, bench.register('R3') & Z, ...counts(bench)]).toEqual([0x5a, Z, 4, 4, 4]);
  });

  it('holds 8 return addresses, and warns of a ninth and of a return too many', () => {
    const nest = (depth: number) => `${'CALL $ + 1 | '.repeat(depth)}NOP`;
    expect(run(nest(8), 100).warnings).toEqual([]);
    const ninth = run(`${nest(9)} | RET`, 21);
    expect([ninth.warnings, ninth.cpu.state.pc, ninth.cpu.stack[0]]).toEqual([['stack-overflow'], 9, 9]);
    expect(run('RET', 2).warnings).toEqual(['stack-underflow']);
  });

  it.each([0x0021, 0x003f, 0x0081, 0x00bf, 0x1e00, 0x1eff])(
    'the undefined word %i takes a cycle and warns',
    (word) => {
      const bench = run(`MOV A,@3 | DW ${word}`, 2);
      expect([bench.cpu.state.a, ...counts(bench), bench.warnings]).toEqual([
        3,
        2,
        2,
        2,
        ['undefined-opcode'],
      ]);
    },
  );

  it('tells blank ROM, pages 6 and 7 included, from a placed ADD A,@0xFF, once for a whole stretch', () => {
    expect(run('ADD A,@0xFF', 10).warnings).toEqual([]);
    const { circuit, cpu } = run('BS PS2 | BS PS1 | JMP 0', 14);
    expect(circuit.warnings.entries).toMatchObject([
      { code: 'blank-rom', pc: 0x1800, time: 4 * 32, count: 10 },
    ]);
    expect(cpu.state.a).toBe(256 - 10);
  });
});
