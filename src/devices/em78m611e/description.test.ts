import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { assembled, faultsOf, HEADER, wordsOf } from '../../../test/support/assembly.js';
import { decode, device, PACKAGES, PINS } from '../../../test/support/device.js';
import { headerText } from '../../firmware/header.js';
import { addressOf, cellOf } from '../../isa/core.js';
import { encode, INSTRUCTIONS } from '../../isa/instructions.js';
import { parsePin, pinName } from '../../isa/pins.js';
import { REGISTERS } from './registers.js';

describe('the instruction table', () => {
  it("has the specification's 57 instructions", () => {
    expect(INSTRUCTIONS).toHaveLength(57);
  });

  it('decodes every word but the three undefined ranges, and encodes it back', () => {
    for (let word = 0; word < 0x2000; word++) {
      const isUndefined = (word > 0x20 && word < 0x40) || (word > 0x80 && word < 0xc0) || word >> 8 === 0x1e;
      const decoded = decode(word);
      expect(decoded && encode(decoded.instruction, decoded.operand, decoded.bit)).toBe(
        isUndefined ? undefined : word,
      );
    }
  });
});

it('gives each byte of the register file one cell', () => {
  expect([cellOf(0x1f, 3), cellOf(0x20, 0), cellOf(0x3f, 3)]).toEqual([0x1f, 0x20, device.cells - 1]);
  expect([addressOf(0x1f), addressOf(0x41)]).toEqual([{ address: 0x1f }, { address: 0x21, bank: 1 }]);
});

it('knows the pins and packages', () => {
  expect(PINS).toHaveLength(38);
  expect(['p92', 'P9.2', ' P92 '].map((text) => pinName(parsePin(text)!))).toEqual(['P92', 'P92', 'P92']);
  expect(['P73', 'P97'].filter((name) => PINS.includes(parsePin(name)!))).toEqual([]);
  expect(['P48', 'P40', 'Q50'].map(parsePin)).toEqual([undefined, undefined, undefined]);
  expect(Object.values(PACKAGES).map((legs) => legs.length)).toEqual([44, 40, 24, 20]);
});

describe('the built-in header', () => {
  it('is the file in include/, in ASCII', () => {
    expect(readFileSync('include/em78m611e.inc', 'utf8')).toBe(headerText(device));
    expect(headerText(device)).toMatch(/^[\n -~]+$/);
  });

  it('names every register and field, and may be included twice', () => {
    const { symbols } = assembled(HEADER + HEADER).sourceMap;
    for (const { name, alias, address, space, fields } of REGISTERS) {
      expect([symbols.get(name)?.value, symbols.get(alias)?.value]).toEqual([address, address]);
      for (const field of fields) {
        const isBit = space !== 'control' && field.width === 1;
        expect(symbols.get(field.name)).toMatchObject(
          isBit ? { value: address, bit: field.bit } : { value: field.bit },
        );
      }
    }
  });

  it.each([
    ['JBS Z', [0x0e83]],
    ['JBS STATUS,Z', [0x0e83]],
    ['BC 0x10,Z', [0x0890]],
    ['MOV A,@1<<EP0_R', [0x1840]],
    ['BS P92', [0x0a89]],
    ['MOV A,@1<<WDT_ON\nIOW IOCE', [0x1820, 0x000e]],
    ['PAGE 5', [0x0b43, 0x0983, 0x0bc3]],
    ['PAGE @2', [0x0943, 0x0b83, 0x09c3]],
    ['BANK 1', [0x0b84, 0x09c4]],
    ['BANK @2', [0x0984, 0x0bc4]],
    ['FJMP far\nORG 0xC05\nfar:', [0x0b43, 0x0b83, 0x09c3, 0x1405]],
    ['ORG 0x400\nFCALL far\nORG 0x1005\nfar:', [0x0943, 0x0983, 0x0bc3, 0x1005, 0x0b43, 0x0983, 0x09c3]],
    ['ORG 0x3FB\nFCALL 0', [0x0943, 0x0983, 0x09c3, 0x1000, 0x0b43, 0x0983, 0x09c3]],
  ])('assembles %j', (source, words) => {
    expect(wordsOf(HEADER + source)).toEqual(words);
  });

  it('blames the caller for a page or bank that does not exist', () => {
    expect(faultsOf(`${HEADER}PAGE 6\nBANK 4\nPAGE -1`)).toEqual([
      '2:1 user-error',
      '3:1 user-error',
      '4:1 user-error',
    ]);
  });
});
