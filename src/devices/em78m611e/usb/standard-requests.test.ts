import { expect, test } from 'vitest';
import { Wire } from '../../../../test/support/usb-wire.js';

const GET_STATUS = '80 00 00 00 00 00 02 00';
const GET_CONFIGURATION = '80 08 00 00 00 00 01 00';
const SET_CONFIGURATION = '00 09 01 00 00 00 00 00';
const STATUS_OF_EP1 = '82 00 00 00 81 00 02 00';
const ARM_EP1 = 'BS EP1_R';

test.each([
  ['GET_STATUS of the device', GET_STATUS, 'DATA1 00 00'],
  ['GET_STATUS cut to one byte', '80 00 00 00 00 00 01 00', 'DATA1 00'],
  ['GET_STATUS of an interface', '81 00 00 00 00 00 02 00', 'DATA1 00 00'],
  ['GET_STATUS of endpoint 0', '82 00 00 00 00 00 02 00', 'DATA1 00 00'],
  ['GET_STATUS of endpoint 2', '82 00 00 00 82 00 02 00', 'DATA1 00 00'],
  ['GET_STATUS of an endpoint that does not exist', '82 00 00 00 01 00 02 00', 'STALL'],
  ['CLEAR_FEATURE', '00 01 01 00 00 00 00 00', 'DATA1'],
  ['SET_FEATURE', '00 03 01 00 00 00 00 00', 'DATA1'],
  ['SET_FEATURE of an unknown feature', '00 03 02 00 00 00 00 00', 'STALL'],
  ['SET_FEATURE of an interface', '01 03 00 00 00 00 00 00', 'STALL'],
  ['SET_ADDRESS', '00 05 7f 00 00 00 00 00', 'DATA1'],
  ['SET_ADDRESS above 127', '00 05 80 00 00 00 00 00', 'STALL'],
  ['GET_CONFIGURATION', GET_CONFIGURATION, 'DATA1 01'],
  ['SET_CONFIGURATION 0', '00 09 00 00 00 00 00 00', 'DATA1'],
  ['SET_CONFIGURATION 2', '00 09 02 00 00 00 00 00', 'STALL'],
  ['SET_CONFIGURATION in the wrong direction', '80 09 01 00 00 00 00 00', 'STALL'],
  ['GET_INTERFACE', '81 0a 00 00 01 00 01 00', 'DATA1 00'],
  ['SET_INTERFACE 0', '01 0b 00 00 01 00 00 00', 'DATA1'],
  ['SET_INTERFACE 1', '01 0b 01 00 00 00 00 00', 'STALL'],
])('hardware answers %s, and firmware sees only its bytes', (_, setup, answer) => {
  const wire = Wire.configured([
    Array.from({ length: 8 }, (__, index) => `COPY ${0x20 + index},RE`).join(' | '),
  ]);
  expect(wire.request(setup)).toBe(answer);
  expect([wire.status, wire.flags]).toEqual([[], ['RESET_IF']]);
  expect(wire.step().ram(8)).toBe(setup);
});

test.each([
  ['GET_DESCRIPTOR', '80 06 00 01 00 00 12 00'],
  ['SET_DESCRIPTOR', '00 07 00 01 00 00 00 00'],
  ['SYNCH_FRAME', '82 0c 00 00 81 00 02 00'],
  ['SET_REPORT, which has the code of SET_CONFIGURATION', '21 09 00 02 00 00 00 00'],
  ["a vendor's request with the code of GET_STATUS", 'c0 00 00 00 00 00 02 00'],
])('%s goes to firmware', (_, setup) => {
  const wire = Wire.configured();
  expect(wire.request(setup)).toBe('NAK');
  expect([wire.status, wire.flags]).toEqual([['EP0_W'], ['EP0_IF', 'RESET_IF']]);
});

test('a new address counts from the end of the status stage, until a bus reset', () => {
  const wire = Wire.afterReset();
  wire.setup('00 05 2a 00 00 00 00 00');
  expect(wire.in(0, { acknowledge: false })).toBe('DATA1');
  expect(wire.in(0)).toBe('DATA1');
  expect(wire.request(GET_STATUS)).toBe('none');
  wire.address = 42;
  expect(wire.request(GET_STATUS)).toBe('DATA1 00 00');
  expect(wire.reset().request(GET_STATUS)).toBe('none');
  wire.address = 0;
  expect(wire.request(GET_STATUS)).toBe('DATA1 00 00');
});

test('a SET_ADDRESS that a new SETUP cuts short has no effect', () => {
  const wire = Wire.afterReset();
  wire.setup('00 05 2a 00 00 00 00 00');
  wire.request(GET_STATUS);
  expect(wire.request(GET_STATUS)).toBe('DATA1 00 00');
});

test('until it is configured, the device has no interface and no endpoint but 0', () => {
  const wire = Wire.afterReset();
  const look = () => [
    wire.request(GET_CONFIGURATION),
    wire.request('81 0a 00 00 00 00 01 00'),
    wire.request(STATUS_OF_EP1),
    wire.in(1),
    wire.in(2),
  ];
  const unconfigured = ['DATA1 00', 'STALL', 'STALL', 'none', 'none'];
  expect(look()).toEqual(unconfigured);
  wire.request(SET_CONFIGURATION);
  expect(look()).toEqual(['DATA1 01', 'DATA1 00', 'DATA1 00 00', 'NAK', 'NAK']);
  wire.reset();
  expect(look()).toEqual(unconfigured);
});

test('remote wake-up shows in the status and in IOCA, which firmware cannot change and a reset clears', () => {
  const wire = Wire.afterReset(['CONTROL IOCA,@0xF1', 'CONTROL IOCA,@0xE1']);
  const look = () => [wire.request(GET_STATUS), wire.register('IOCA')];
  wire.step();
  expect(look()).toEqual(['DATA1 00 00', 0xe1]);
  for (const forbid of [() => wire.request('00 01 01 00 00 00 00 00'), () => wire.reset()]) {
    wire.request('00 03 01 00 00 00 00 00');
    wire.step();
    expect(look()).toEqual(['DATA1 02 00', 0xf1]);
    forbid();
    expect(look()).toEqual(['DATA1 00 00', 0xe1]);
  }
});

test.each([
  ['CLEAR_FEATURE', '02 01 00 00 81 00 00 00'],
  ['SET_CONFIGURATION', SET_CONFIGURATION],
  ['SET_INTERFACE', '01 0b 00 00 00 00 00 00'],
])('a halted endpoint stalls until %s, and then starts with DATA0', (_, setup) => {
  const wire = Wire.configured([ARM_EP1, ARM_EP1]);
  expect(wire.step().in(1)).toBe('DATA0');
  wire.request('02 03 00 00 81 00 00 00');
  expect([wire.step().in(1), wire.in(2), wire.request(STATUS_OF_EP1)]).toEqual([
    'STALL',
    'NAK',
    'DATA1 01 00',
  ]);
  wire.request(setup);
  expect([wire.request(STATUS_OF_EP1), wire.in(1)]).toEqual(['DATA1 00 00', 'DATA0']);
});
