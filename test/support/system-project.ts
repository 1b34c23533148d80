import { stringify } from 'yaml';
import { radioFirmware, radioOn, write } from './radio.js';

const source = (text: string) => `INCLUDE "em78m611e.inc"\n${text.replace(/ \| |\n */g, '\n')}\n`;

/** A pad in a folder beside its receiver. While `fire` is down it sends 0x42 and a count, which lands in `last`. */
export const SYSTEM_FILES = {
  'rx/main.asm': source(
    `last == 0x13 | ${radioFirmware(0x59, `${write(0xff, 0, 0)} | MOV A,0x10 | MOV last,A`)}`,
  ),
  'rx/board.yaml': stringify({
    parts: [radioOn(6)],
    peers: [{ name: 'pad', firmware: '../pad' }],
  }),
  'rx/link.test.yaml': stringify({
    scenarios: [{ name: 'fires', steps: [{ press: 'pad.fire' }, { expect: { value: { last: 3 } } }] }],
  }),
  'pad/em78.yaml': 'define: { MARK: 0x42 }\ninclude: [../lib]\n',
  'pad/main.asm': source(
    `INCLUDE "pad.inc" | ${radioFirmware(
      0x56,
      `JBC PORT5,0 | JMP loop | INC count | BC PORT6,4 | MOV A,@0x7F | CALL shift | MOV A,@MARK | CALL shift
       MOV A,count | CALL shift | BS PORT6,4`,
    )}`,
  ),
  'pad/board.yaml': stringify({
    parts: [radioOn(6), { type: 'button', name: 'fire', pin: 'P50' }, { type: 'resistor', pin: 'P50' }],
  }),
  'lib/pad.inc': 'count == 0x12\n',
};
