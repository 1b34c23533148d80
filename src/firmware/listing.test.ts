import { expect, it } from 'vitest';
import { assembled } from '../../test/support/assembly.js';
import { memoryFiles } from '../base/file-system.js';
import { formatListing, formatMap } from './listing.js';

const files = memoryFiles({ 'm.inc': 'two MACRO\nNOP\nRET\nENDM' });
const assembly = assembled('INCLUDE "m.inc"\nn == 0x20\nORG 0x3FF\ntop:\nINC n ; 计数\x1b\ntwo', { files });

it('lists lines with their addresses, words and expansions', () => {
  const listing = formatListing(assembly.image, assembly.sourceMap, (address) => `<${address}>`);
  expect(listing.replace(/ +/g, ' ').split('\n')).toEqual([
    ...['; main.asm', ' 1 INCLUDE "m.inc"', ''],
    ...['; m.inc', ' 1 two MACRO', ' 2 NOP', ' 3 RET', ' 4 ENDM', ''],
    ...[
      '; main.asm',
      ' 2 = 0020 n == 0x20',
      ' 3 ORG 0x3FF',
      ' 4 03FF top:',
      ' 5 03FF 0560 INC n ; 计数\ufffd',
    ],
    ...[' 6 two', ' 0400 0000 + <1024>', ' 0401 0012 + <1025>', ''],
  ]);
});

it('maps ROM use, free ranges and symbols', () => {
  const checksum = ((6141 * 0x1fff + 0x560 + 0x12) & 0xffff).toString(16).toUpperCase();
  expect(formatMap(assembly).replace(/ +/g, ' ').split('\n')).toEqual(
    expect.arrayContaining([
      `ROM checksum ${checksum}`,
      ...[' 0 1 1023', ' 1 2 1022', ' all 3 6141', ' 0000-03FE 1023', ' 0402-17FF 5118'],
      ...[' 03FF top main.asm:4', ' 0020 n main.asm:2'],
    ]),
  );
});
