import { describe, expect, it } from 'vitest';
import { faultsOf, HEADER, wordsOf } from '../../test/support/assembly.js';
import { assemble, buildFile, device } from '../../test/support/device.js';
import { memoryFiles } from '../base/file-system.js';
import { readCds, writeCds } from './image/cds.js';

describe('includes', () => {
  const files = memoryFiles({
    'app/Near.H': 'RETL @1',
    'app/usb.inc': 'RETL @2',
    'common/usb.inc': 'INCLUDE "peer.inc"',
    'common/peer.inc': 'RETL @3',
    'lib/near.h': 'RETL @4',
    'lib/far.h': 'RETL @5',
    'lib/em78xx/inc/deep.h': 'RETL @6',
    'app/mes données.inc': 'RETL @7',
    '/abs/x.inc': 'RETL @8',
  });
  const options = { file: 'app/main.asm', files, includeDirs: ['lib'] };

  it.each([
    ['NEAR.h', 1],
    ['D:\\work\\near.h', 1],
    ['..\\gone\\usb.inc', 2],
    ['../common/usb.inc', 3],
    ['..\\COMMON\\USB.INC', 3],
    ['C:\\inc\\FAR.H', 5],
    ['D:\\include\\EM78xx\\inc\\Deep.H', 6],
    ['MES DONNE\u0301ES.INC', 7],
    ['/abs/x.inc', 8],
  ])('finds %s', (path, value) => {
    expect(wordsOf(`INCLUDE"${path}"`, options)).toEqual([0x1c00 + value]);
  });

  it('says where it looked, and nothing about what the missing file would define', () => {
    expect(assemble('INCLUDE "D:\\x\\none.h"\nINC thing', options).diagnostics).toMatchObject([
      { message: "cannot find 'none.h'", notes: [{ message: "looked in 'app', 'lib'" }] },
    ]);
  });

  it("prefers the user's header to the built-in one", () => {
    expect(
      wordsOf(`${HEADER}CLR STATUS`, { files: memoryFiles({ 'EM78M611E.INC': 'STATUS == 9' }) }),
    ).toEqual([0xc9]);
  });

  it('refuses a cycle, unless a guard ends it', () => {
    const cyclic = memoryFiles({
      a: 'INCLUDE "b"',
      b: 'INCLUDE "a"',
      g: 'IFNDEF g\ng == g\nINCLUDE "g"\nENDIF',
    });
    expect(faultsOf('INCLUDE "a"', { files: cyclic })).toEqual(['1:9 include-cycle']);
    expect(faultsOf('INCLUDE "g"', { files: cyclic })).toEqual([]);
  });

  it('refuses a folder', () => {
    expect(assemble('INCLUDE "em78xx"', options).diagnostics[0].message).toContain('it is a folder');
  });
});

describe('projects', () => {
  const project = ({ chip = 'EM78M611E', options = '', sources = 'File0=$\\LAMP.ASM' } = {}) =>
    `[MCU]\r\nNAME=${chip}\r\nICE=x\r\n[CODEOPTION]\r\n${options}\r\n[D:\\x.asm]\r\nA=1\r\n` +
    `[Source Files]\r\n${sources}\r\nFile Num=1\r\n[Reference Files]\r\nFile0=$\\NONE.H\r\n`;
  const files = memoryFiles({
    'p/lamp.asm': '; em78-option frequency=12\n; em78-option ep2=out\n; em78-option startup=8\nRET',
  });
  const build = (text: string, codeOptions = {}) => buildFile('p/Lamp.APJ', text, { files, codeOptions });

  it('ranks options: comments, then the project, then the caller', () => {
    const { image } = build(project({ options: 'Frequency=1\nEP2 Enable=0' }), { ep2: 'in' });
    expect(image.words[0]).toBe(0x12);
    expect(image.options).toMatchObject({ startup: 8, frequency: 6, ep2: 'in' });
  });

  it('carries options that em78 does not know into the .cds', () => {
    const { vendorOptions } = readCds(
      writeCds(build(project({ options: 'ADEN=0\nRESERVED=0' })).image),
      'x',
      device,
    );
    const values = (name: string) =>
      vendorOptions!.filter((entry) => entry.name === name).map(({ value }) => value);
    expect([values('ADEN'), values('RESERVED')]).toEqual([['0'], ['1', '0', '1']]);
  });

  it.each([
    [project({ chip: 'EM78P520N' }), 'p/Lamp.APJ:2: the project is for the EM78P520N'],
    [project({ sources: 'File0=?' }), 'no file under [Source Files]'],
    [project({ sources: 'File0=a.asm\nFile1=b.asm' }), '2 sources'],
    [project({ sources: 'File0=$\\lump.asm' }), "cannot find the source 'lump.asm'"],
    [project({ options: 'Frequency=6' }), ":5: code option 'Frequency' must be 0 or 1"],
    ['NOP', 'not an ELAN project'],
  ])('refuses a bad one (%#)', (text, message) => {
    expect(() => build(text)).toThrow(message);
  });
});

it('picks the format by extension, in any case', () => {
  expect(buildFile('a.DT', 'RET').image.words[0]).toBe(0x12);
  expect(buildFile('a.Bin', Uint8Array.of(0x12, 0)).sourceMap).toBeUndefined();
  expect(() => buildFile('a.txt', '')).toThrow('a.txt: cannot tell what kind');
});

it('warns of firmware without code', () => {
  expect(buildFile('a.asm', '; lost').diagnostics).toMatchObject([{ severity: 'warning', code: 'no-code' }]);
});
