import { expect, it } from 'vitest';
import { device, imageOfWords } from '../../test/support/device.js';
import { Board } from '../board/board.js';
import { step } from '../sim/cpu/step.js';
import { evaluate } from './formula.js';
import { encode, formOf } from './instructions.js';

const COMPUTING = device.instructions.filter(
  ({ transfer, isSystem, mnemonic }) => !transfer && !isSystem && mnemonic !== 'TBL',
);

it.each(COMPUTING.map((row) => [formOf(row), row] as const))(
  'the row of %s says what step does',
  (_, row) => {
    const operands = row.syntax.includes('@') ? [0, 1, 0x0f, 0x66, 0x80, 0xff] : [0x10];
    const image = imageOfWords(operands.map((operand) => encode(row, operand, row.syntax === 'r,b' ? 5 : 0)));
    const { cpu } = new Board({ image }).chip;
    const wrong = [];
    for (let n = 0; n < 0x10000; n += 7) {
      const [a, pc, before] = [n >> 8, n % operands.length, n % 8];
      const v = row.syntax.includes('@') ? operands[pc] : n & 0xff;
      Object.assign(cpu.state, { pc, a });
      Object.assign(cpu.ram, { 3: before, 0x10: v });
      step(cpu);

      const inputs = { v, a, bit: 0x20, c: before & 1, dc: (before >> 1) & 1 };
      const wide = evaluate(row.result.term, inputs);
      const result = wide & 0xff;
      const flags = ((wide >> 8) & 1) | (evaluate(row.digitCarry.term, inputs) << 1) | (result === 0 ? 4 : 0);
      const expected = [
        row.destination === 'A' ? result : a,
        row.destination === 'r' ? result : v,
        (before & ~row.flags) | (flags & row.flags),
        pc + (row.skips && result === 0 ? 2 : 1),
      ];
      if (String([cpu.state.a, cpu.ram[0x10], cpu.ram[3], cpu.state.pc]) !== String(expected))
        wrong.push(inputs);
    }
    expect(wrong.slice(0, 3)).toEqual([]);
  },
);
