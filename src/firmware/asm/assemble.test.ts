import { describe, expect, it } from 'vitest';
import { assembled, faultsOf, wordsOf } from '../../../test/support/assembly.js';
import { assemble } from '../../../test/support/device.js';
import { placeOf } from '../firmware.js';

// The words are those of the specification's instruction table, with r = 0x25, b = 3 and k = 0x5A.
// prettier-ignore
const ENCODINGS = {
  NOP: 0x0000, DAA: 0x0001, CONTW: 0x0002, SLEP: 0x0003, WDTC: 0x0004, 'IOW 6': 0x0006, ENI: 0x0010,
  DISI: 0x0011, RET: 0x0012, RETI: 0x0013, CONTR: 0x0014, 'IOR 15': 0x001f, TBL: 0x0020, 'MOV r,A': 0x0065,
  CLRA: 0x0080, 'CLR r': 0x00e5, 'SUB A,r': 0x0125, 'SUB r,A': 0x0165, 'DECA r': 0x01a5, 'DEC r': 0x01e5,
  'OR A,r': 0x0225, 'OR r,A': 0x0265, 'AND A,r': 0x02a5, 'AND r,A': 0x02e5, 'XOR A,r': 0x0325,
  'XOR r,A': 0x0365, 'ADD A,r': 0x03a5, 'ADD r,A': 0x03e5, 'MOV A,r': 0x0425, 'MOV r,r': 0x0465,
  'COMA r': 0x04a5, 'COM r': 0x04e5, 'INCA r': 0x0525, 'INC r': 0x0565, 'DJZA r': 0x05a5, 'DJZ r': 0x05e5,
  'RRCA r': 0x0625, 'RRC r': 0x0665, 'RLCA r': 0x06a5, 'RLC r': 0x06e5, 'SWAPA r': 0x0725, 'SWAP r': 0x0765,
  'JZA r': 0x07a5, 'JZ r': 0x07e5, 'BC r,3': 0x08e5, 'BS r,3': 0x0ae5, 'JBC r,3': 0x0ce5, 'JBS r,3': 0x0ee5,
  'CALL 0x35A': 0x135a, 'JMP 0x35A': 0x175a, 'MOV A,@k': 0x185a, 'OR A,@k': 0x195a, 'AND A,@k': 0x1a5a,
  'XOR A,@k': 0x1b5a, 'RETL @k': 0x1c5a, 'SUB A,@k': 0x1d5a, 'ADD A,@k': 0x1f5a,
};

it('encodes all 57 instructions', () => {
  expect(Object.keys(ENCODINGS)).toHaveLength(57);
  expect(wordsOf(`r == 0x25\nk EQU 0x5A\n${Object.keys(ENCODINGS).join('\n')}`)).toEqual(
    Object.values(ENCODINGS),
  );
});

describe('values', () => {
  it.each([
    ...['44', '0x2C', '0X2c', '0b00101100', '00101100B', '2CH', '44D', '54Q', '044', "','"].map((text) => [
      text,
      44,
    ]),
    ['0BH', 11],
    ["';'", 0x3b],
    ["'a'", 0x61],
    ['(9-2)+1', 8],
    ['2+3*4', 14],
    ['20-6-4', 10],
    ['7/2', 3],
    ['7%4', 3],
    ['1<<2|1', 5],
    ['0x1234>>8', 0x12],
    ['~4', 0xfb],
    ['-1', 0xff],
    ['!5', 0],
    ['6^3', 5],
    ['8/4==2', 1],
    ['(1<2)&&(2!=2)', 0],
    ['(3>=3)||0', 1],
    ['1<<32', 0],
  ] as [string, number][])('%s is %i', (text, value) => {
    expect(wordsOf(`MOV A,@${text}`)).toEqual([0x1800 + value]);
  });

  it("follows ELAN's precedence, and warns where C's gives another value", () => {
    const { image, diagnostics } = assemble('MOV A,@3 + 1<<2');
    expect(image.words[0]).toBe(0x1807);
    expect(diagnostics).toMatchObject([
      { severity: 'warning', message: expect.stringMatching(/is 7 .* 16 in C/) },
    ]);
  });
});

describe("ELAN's dialect", () => {
  it.each([
    ['any case and dots in names', 'Lamp.H.x==5\nmov a,LAMP.h.X', [0x0405]],
    ['a guard', 'a.h EQU a.h\nIFDEF a.h\nNOP\nENDIF', [0]],
    ['an unused EQU of nothing', 'one.h EQU other.h\nNOP', [0]],
    ['later names in operands', 'MOV A,@x\nx == y+1\ny == end\nend:', [0x1802]],
    ['positional IFDEF', 'IFDEF x\nNOP\nELSE\nRET\nENDIF\nx == 1', [0x12]],
    ['IFDEF of a zero', 'x == 0\nIFDEF x\nNOP\nENDIF', [0]],
    ['IFDEF written for IF', 'x == 0\nIFDEF x == 1\nNOP\nENDIF', []],
    ['a false IF on a later name', 'IF x\nNOP\nENDIF\nx == 0', []],
    ['ELSEIF chains', 'IF 0\nNOP\nELSEIFDEF q\nNOP\nELSEIF 2\nRET\nELSEIF 1\nNOP\nELSE\nNOP\nENDIF', [0x12]],
    ['anything in a false branch', 'IF 0\n#?"\nINCLUDE "no"\nIF x y\nELSE\nNOP\nENDIF\nENDIF', []],
    ['IF on $ and labels', 'top: NOP\nIF ($ >> 8) != (top >> 8)\nERROR "split"\nENDIF', [0]],
    ['a colon after a target', 'again:\nJMP again:', [0x1400]],
    ['the low 10 bits of a target', 'CALL far\nORG 0x1402\nfar: JMP $-1', [0x1002, 0x1401]],
    ['ORG backwards', 'ORG 5\nRET\nORG 0\nNOP', [0, 0x12]],
    ['comments', 'NOP ; /* not open\n/* RET\nRET */ ENI /* */ // DISI', [0, 0x10]],
    [
      'bit symbols',
      'flags == 0x11\nlit == flags.3\non == lit\nBS on\nBC flags.0\nJBS 0x03.2',
      [0x0ad1, 0x0811, 0x0e83],
    ],
    ['a defined name that looks like a bit', 'v == 1\nv.1 == 9\nINC v.1', [0x0549]],
    ['page suffixes', 'out EQU 0x06:RPAGE 1\ndir EQU 0x06:IOPAGE 0\nCLR out\nIOW dir', [0x00c6, 6]],
    ['a missing or spare @', 'RETL 7\nJMP @3\nBS 9,@1', [0x1c07, 0x1403, 0x0a49]],
    ['the same value twice', 'x == 1\nx == 2-1\nRETL @x', [0x1c01]],
    ['END', 'NOP\nEND\n\n; done', [0]],
    ['DW', 'DW 0x1E00, $, 33', [0x1e00, 1, 33]],
    ['no-break and full-width spaces', '\u3000MOV\u00a0A,\u3000@1', [0x1801]],
  ])('takes %s', (_, source, words) => {
    expect(wordsOf(source)).toEqual(words);
  });
});

describe('macros', () => {
  const MOVE = 'MOV MACRO d,s\nMOV A,s\nMOV d,A\nENDM\nMOV MACRO d,@k\nMOV A,@k\nMOV d,A\nENDM\n';

  it.each([
    ['yield to real forms', `${MOVE}MOV A,9\nMOV 9,A\nMOV A,@1\nMOV 9,9`, [0x0409, 0x0049, 0x1801, 0x0449]],
    ['overload on @', `${MOVE}MOV 8,9\nMOV 8,@9`, [0x0409, 0x0048, 0x1809, 0x0048]],
    ['overload on count', 'm MACRO\nNOP\nENDM\nm MACRO x\nRETL @x\nENDM\nm\nm 2', [0, 0x1c02]],
    ['may be called first', 'm 1\nhere: JMP here\nm MACRO x\nNOP\nNOP\nENDM', [0, 0, 0x1402]],
    ['may be called first in place of a loose form', `MOV 8,9\n${MOVE}`, [0x0409, 0x0048]],
    ['may be called first very often', `${'m\n'.repeat(900)}m MACRO\nNOP\nENDM`, Array(900).fill(0)],
    ['prefer a later exact overload', 'm MACRO x\nNOP\nENDM\nm @1\nm MACRO @x\nRET\nENDM', [0x12]],
    ['pass on the @ of an argument', 'm MACRO x\nMOV A,x\nENDM\nm @1\nm 1', [0x1801, 0x0401]],
    ['pass on A', 'm MACRO x,y\nADD x,y\nENDM\nm A,9\nm 9,A', [0x0389, 0x03c9]],
    ['have private labels', 'm MACRO\n$w: DJZ 9\nJMP $w\nENDM\nm\nm', [0x05c9, 0x1400, 0x05c9, 0x1402]],
    ['pass on private labels', 'j MACRO t\n$w: JMP t\nENDM\nm MACRO\n$w: NOP\nj $w\nENDM\nm', [0, 0x1400]],
    [
      'have public labels',
      'm MACRO n\nNOP\nn: NOP\nfixed: ENDM\nm mine\nJMP mine\nJMP fixed',
      [0, 0, 0x1401, 0x1402],
    ],
    ['share a name with a label', 'm MACRO\nJMP m\nENDM\nm:\nm', [0x1400]],
    ['hide globals', 'x == 1\nm MACRO X\nRETL @x\nENDM\nm x+1', [0x1c02]],
    ['take arguments whole', 'm MACRO x\nRETL @x*2\nENDM\nm 1+2', [0x1c06]],
    ['take $ at the instruction', 'm MACRO t\nJMP t\nJMP t\nENDM\nm $+1', [0x1401, 0x1402]],
    ['take @ in IF', 'm MACRO @n\nIF @n == 2\nRET\nENDIF\nENDM\nm @1\nm @2', [0x12]],
    ['build bit names', 'm MACRO r,b\nBS r.b\nENDM\nm 9,2', [0x0a89]],
    ['recurse', 'm MACRO n\nIF n\nRETL @n\nm n-1\nENDIF\nENDM\nm 3', [0x1c03, 0x1c02, 0x1c01]],
    ['may be faulty while unused', 'm MACRO\nFOO bar(\nENDM', []],
  ])('%s', (_, source, words) => {
    expect(wordsOf(source)).toEqual(words);
  });

  it('work out a doubling argument once for each level', () => {
    expect(wordsOf('m MACRO n,x\nIF n\nm n-1,x|x\nELSE\nRETL @x\nENDIF\nENDM\nm 200,$+5')).toEqual([0x1c05]);
  });
});

it('maps words to lines, macros, targets and symbols', () => {
  const source =
    'count == 0x20\nready == count.1\nsize == 4\nm MACRO\nINC count\nENDM\nORG 0x400\nTop: m\nJMP Top\nJMP Top%0x400';
  const assembly = assembled(source, { file: 'x.asm' });
  const { origins, symbols } = assembly.sourceMap;
  expect(origins[0x400]).toMatchObject({
    place: { line: 5 },
    expansion: { macro: 'm', call: { line: 8, column: 6 } },
  });
  expect(placeOf(assembly, 0x400)).toMatchObject({ file: 'x.asm', line: 8 });
  expect([origins[0x401]?.target, origins[0x402]?.target]).toEqual([0x400, undefined]);
  expect([...symbols.values()]).toMatchObject([
    { name: 'count', value: 0x20, isRegister: true },
    { name: 'ready', value: 0x20, bit: 1 },
    { name: 'size', kind: 'constant', isRegister: false },
    { name: 'Top', kind: 'label', value: 0x400 },
  ]);
});

it('takes defines and code options', () => {
  const source = 'IF FAST\n; em78-option frequency=12 ; why\nELSE\n; em78-option ep2=off\nENDIF\nRETL @N';
  const { image } = assembled(source, { defines: { FAST: 1, N: '0x10+1' } });
  expect([image.words[0], image.options.frequency, image.options.ep2]).toEqual([0x1c11, 12, 'in']);
  expect(faultsOf('NOP ; em78-option frequency=7')).toEqual(['1:19 bad-option']);
});
