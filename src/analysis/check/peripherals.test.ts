import { expect, it } from 'vitest';
import { expectFindings, firmwareOf } from '../../../test/support/findings.js';
import { InputError } from '../../base/diagnostic.js';
import { checkFirmware } from './check.js';

const model = 'EM78M611EA';
const USES = '; !missing-peripheral';
const EXTRA = 'MOV A,@8 | IOW IOCA';
const withHandler = (handler: string, main: string) =>
  `JMP go | BC TCC_IF | ${handler} | RETI | go: ${main} | MOV A,@1 | IOW IOCF | ENI`;

it.each([
  ['an EEPROM read', `MOV A,@0 | MOV RA,A ${USES}`],
  ['an EEPROM write', `MOV A,@1 | MOV RA,A ${USES}`],
  ['an EEPROM erase on one path', `JBC P50 | BC RA,0 ${USES}`],
  ['turning the EEPROM off', 'MOV A,@3 | MOV RA,A'],
  ['a look at it', 'JBS EE_OK | NOP'],
  ['a command through a pointer', `MOV A,@0x0A | MOV RSR,A | CLR R0 ${USES}`],
  ['a command that is not known', 'MOV A,PORT5 | MOV RA,A ; ?missing-peripheral'],
  ['code that nothing reaches', 'JMP $ | CLR RA'],
  ['a conversion', `${EXTRA} | MOV A,PORT5 | MOV ERA,A | BS ADC_START ${USES}`],
  ['a channel without a conversion', `${EXTRA} | CLR ERA`],
  ['PWM', `${EXTRA} | BS PWM1_ON`],
  ["the ADC's bit without EXTRA", 'BS RA,7'],
  ['a conversion in the handler', withHandler(`BS ADC_START ${USES}`, EXTRA)],
  ['a channel in the handler', withHandler('BC ERA,0', EXTRA)],
  ['a command in the handler', withHandler(`BC RA,0 ${USES}`, 'NOP')],
])('judges %s on a chip without ADC and EEPROM', (_, code) => {
  const source = `${code} | JMP $`;
  expectFindings(source, { model });
  for (const full of [undefined, 'EM78M611ED'])
    expect(checkFirmware(firmwareOf(source), full)).toMatchObject({ findings: [], notes: [] });
});

it('names the peripheral, and a model that has it', () => {
  const { findings } = expectFindings(`CLR RA ${USES} | ${EXTRA} | BS ADC_START ${USES} | JMP $`, { model });
  expect(findings.map(({ message }) => message)).toEqual([
    'this uses the EEPROM, which the EM78M611EA lacks',
    'this uses the ADC, which the EM78M611EA lacks',
  ]);
  expect(findings[0].hint).toContain('EM78M611ED');
});

it('refuses a model of another chip', () => {
  expect(() => checkFirmware(firmwareOf('JMP $'), 'EM78P156')).toThrow(InputError);
});
