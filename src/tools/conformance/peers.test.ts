import { expect, test } from 'vitest';
import { exampleBoard, firmwareOf } from '../../../test/support/board.js';
import { p520Firmware } from '../../../test/support/p520.js';
import { plainData } from '../../base/data-file.js';
import { parseBoard } from '../../board/board-config.js';
import type { Firmware } from '../../firmware/firmware.js';
import { checkOnHosts } from './check-on-board.js';

const configOf = (...parts: object[]) => parseBoard(plainData({ parts }));
const peerOf = (firmware: Firmware, ...parts: object[]) => ({
  ...{ name: 'pad', firmware, config: configOf(...parts) },
  ...{ diagnostics: [], source: plainData({}) },
});
const codesOf = (list: { code: string }[]) => list.map(({ code }) => code);
/** Its P60 is high, and it takes no time to run. */
const SLEEPER = firmwareOf('BS P60 | CLRA | IOW DIRECTION6 | SLEP | NOP');

test.each([
  ['no host', { firmware: p520Firmware('loop: WDTC | JMP loop'), config: configOf() }],
  ['USB', exampleBoard('joystick')],
  ['PS/2', exampleBoard('keyboard-ps2')],
])("with %s, a peer's parts are worked, its warnings are findings, and a note tells the rest", (_, main) => {
  const peers = [peerOf(SLEEPER, { type: 'button', pin: 'P60' })];
  const { findings, notes } = checkOnHosts(main.firmware, { ...main.config, peers });
  expect(findings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^on pad, .*endless-sleep/),
    expect.stringMatching(/^on pad, .*P60/),
  ]);
  expect(findings[0].address).toBeUndefined();
  expect(findings[0].place?.lineText).toContain('SLEP');
  expect(notes.at(-1)).toMatchObject({ code: 'not-run', message: expect.stringContaining('(pad)') });
});

test('a button and an LED that do nothing alone may serve the peers', () => {
  const { firmware, config } = exampleBoard('joystick');
  const more = configOf(
    { type: 'button', name: 'pair', pin: 'P57' },
    { type: 'led', name: 'link', pin: 'P56', active: 'high' },
  ).parts.slice(0, 2);
  const alone = { ...config, parts: [...config.parts, ...more] };
  expect(codesOf(checkOnHosts(firmware, alone).findings)).toEqual(['dead-control', 'dead-led']);
  const { findings, notes } = checkOnHosts(firmware, {
    ...alone,
    peers: [peerOf(SLEEPER, { type: 'supply', volts: 0 })],
  });
  expect([findings, codesOf(notes)]).toEqual([[], ['dead-control', 'dead-led', 'not-run']]);
});

test("what a peer's USB host warns of is a finding, since no suite tries that host", () => {
  const findingsWith = (peer: ReturnType<typeof peerOf>) =>
    checkOnHosts(p520Firmware('loop: WDTC | JMP loop'), { ...configOf(), peers: [peer] }).findings;
  expect(findingsWith(peerOf(firmwareOf('loop: WDTC | JMP loop'), { type: 'usb-host' }))).toMatchObject([
    { message: expect.stringMatching(/^on pad, .*usb-enumeration-failed/) },
  ]);
  expect(findingsWith({ ...peerOf(SLEEPER), ...exampleBoard('joystick') })).toEqual([]);
});

test('a byte that is cut short by switching a peer off is no finding', () => {
  const { firmware, config } = exampleBoard('joystick');
  // Its line is high for most of each 0xFF, and the resistor takes it low once the chip lets go.
  const sender = firmwareOf(`BS P60 | CLRA | IOW DIRECTION6 | CLR 0x10
    again: BC P60 | CALL bit | BS P60 | ${'CALL bit | '.repeat(9)} JMP again
    bit: WDTC | DJZ 0x10 | JMP bit | RET`);
  const parts = [
    { type: 'uart', tx: 'P60', baud: 2920 },
    { type: 'resistor', pin: 'P60', to: 'low' },
  ];
  expect(checkOnHosts(firmware, { ...config, peers: [peerOf(sender, ...parts)] }).findings).toEqual([]);
});

test('a supply may have any name', () => {
  const { firmware, config } = exampleBoard('joystick');
  const parts = config.parts.map((part) => (part.name === 'supply' ? { ...part, name: 'battery' } : part));
  expect(checkOnHosts(firmware, { ...config, parts }).findings).toEqual([]);
});
