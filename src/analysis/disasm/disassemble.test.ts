import { expect, it } from 'vitest';
import { assembled, HEADER } from '../../../test/support/assembly.js';
import { device, imageOfWords } from '../../../test/support/device.js';
import { disassemble } from './disassemble.js';
import { createRenderer, renderWord } from './render.js';

/** The statements of a source's bare image. */
const statementsOf = (source: string) =>
  disassemble({ image: assembled(HEADER + source).image })
    .split('\n')
    .map((line) => line.replace(/;.*/, '').replace(/\s+/g, ' ').trim());

it.each([0, 0x1000])('gives back all 4096 words from %i', (first) => {
  const image = imageOfWords(Array.from({ length: 0x1000 }, (_, index) => first + index));
  expect(assembled(disassemble({ image })).image.words).toEqual(image.words);
});

it.each([
  [0x0e83, 'JBS STATUS,Z'],
  [0x0a89, 'BS PORT9,P92'],
  [0x08c7, 'BC PORT7,3'],
  [0x000e, 'IOW POWER_CONTROL'],
  [0x0465, 'MOV 0x25,0x25'],
  [0x1d07, 'SUB A,@0x07'],
  [0x1e01, 'DW 0x1E01'],
])('renders %i as %s', (word, text) => {
  expect(renderWord(device, word)).toBe(text);
});

it('follows the page bits through calls and returns', () => {
  const lines = statementsOf('CALL pick\nJMP far\npick: PAGE 2\nRET\nORG 0x805\nfar: JMP far');
  expect(lines).toEqual(expect.arrayContaining(['CALL sub_0002', 'sub_0002:', 'JMP loc_0805', 'loc_0805:']));
  expect(lines).not.toContain('loc_0005:');
});

it('guesses the page in code that nothing reaches', () => {
  expect(statementsOf('JMP $\nFJMP far\nORG 0xC01\nfar: RET')).toContain('JMP loc_0C01');
});

it('shows tables as data', () => {
  const lines = statementsOf(`MOV A,0x10\nCALL tab\nJMP $\ntab: TBL\n${'RETL @1\nRETL @2\n'.repeat(5)}`);
  expect(lines).toEqual(
    expect.arrayContaining(['table_0003:', `DATA ${Array(4).fill('0x01,0x02')}`, 'DATA 0x01,0x02']),
  );
});

it('names the extra registers while they are selected', () => {
  const lines = statementsOf('CLR RE\nMOV A,@1<<EXTRA\nIOW IOCA\nBS ADC_START\nJMP $');
  expect(lines).toEqual(expect.arrayContaining(['CLR FIFO_DATA', 'BS ADC_CONTROL,ADC_START']));
});

it('keeps the code options', () => {
  const { image } = assembled('; em78-option startup=0.5\n; em78-option protect=on\nJMP $');
  expect(assembled(disassemble({ image })).image.options).toEqual(image.options);
});

it("keeps a source's labels, unless they clash with the header", () => {
  const firmware = assembled('begin: JMP run\nrun: JMP begin');
  expect(disassemble(firmware)).toMatch(/JMP +begin/);
  expect(assembled(disassemble(firmware)).image.words).toEqual(firmware.image.words);
});

it("renders with a source's variables, bits and labels", () => {
  const source = 'left == 0x20\nright == 0x20\nready == 0x11.2\ntop: INC left\nDEC right\nBS ready\nJMP top';
  const { render } = createRenderer(assembled(source));
  expect([0, 1, 2, 3].map(render)).toEqual(['INC left', 'DEC right', 'BS 0x11,ready', 'JMP top']);
});
