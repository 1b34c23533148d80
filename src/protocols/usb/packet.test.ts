import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytesToHex, hexToBytes } from '../../base/hex.js';
import { crc16, crc5 } from './crc.js';
import { ACK, dataPacket, KEEP_ALIVE, NAK, parseData, parseToken, Pid, tokenPacket } from './packet.js';
import { BIT_TICKS, packetTicks, waveform } from './waveform.js';

const asSent = (value: number, bits: number) => [...value.toString(2).padStart(bits, '0')].reverse().join('');
const drawn = (packet: readonly number[]) =>
  waveform(packet)
    .map((line) => '0KJ'[line])
    .join('');
const payloads = fc.array(fc.oneof(fc.nat(255), fc.constant(0xff)), { maxLength: 8 });

describe('CRCs', () => {
  // The worked examples of the USB-IF's paper "Cyclic Redundancy Checks in USB".
  test.each([
    [0x15, 0xe, '10111'],
    [0x3a, 0xa, '11100'],
    [0x70, 0x4, '01110'],
  ])('of the token for address %i, endpoint %i', (address, endpoint, crc) => {
    expect(asSent(crc5(address | (endpoint << 7)), 5)).toBe(crc);
  });

  test.each([
    ['00 01 02 03', '1111011101011110'],
    ['23 45 67 89', '0111000000111000'],
  ])('of the data %s', (data, crc) => {
    expect(asSent(crc16(hexToBytes(data)!), 16)).toBe(crc);
  });

  test('CRC-16/USB has its catalogue check value', () => {
    expect(crc16([...Buffer.from('123456789')])).toBe(0xb4c8);
  });
});

describe('packets', () => {
  test('the first packets of every enumeration', () => {
    expect(bytesToHex(tokenPacket(Pid.Setup, 0, 0))).toBe('2d0010');
    expect(bytesToHex(dataPacket(0, hexToBytes('8006000100004000')!))).toBe('c38006000100004000dd94');
    expect(bytesToHex(dataPacket(1, []))).toBe('4b0000');
  });

  test('every token reads back, and no token with one wrong bit does', () => {
    for (let bits = 0; bits < 2048; bits++) {
      const token = { pid: Pid.In, address: bits & 0x7f, endpoint: bits >> 7 };
      const packet = tokenPacket(token.pid, token.address, token.endpoint);
      expect(parseToken(packet)).toEqual(token);
      const wrong = bits % 24;
      expect(parseToken(packet.with(wrong >> 3, packet[wrong >> 3] ^ (1 << (wrong & 7))))).toBeUndefined();
    }
  });

  test('data reads back, and not with one wrong bit', () => {
    fc.assert(
      fc.property(fc.nat(1), payloads, fc.nat(), (toggle, payload, place) => {
        const packet = dataPacket(toggle, payload);
        expect(parseData(packet)).toEqual({ toggle, payload });
        const index = (place >> 3) % packet.length;
        expect(parseData(packet.with(index, packet[index] ^ (1 << (place & 7))))).toBeUndefined();
      }),
    );
  });
});

describe('waveforms, after chapter 7 of the specification', () => {
  test('SYNC, the PID in NRZI, and the end of packet', () => {
    expect(drawn(ACK)).toBe('KJKJKJKK' + 'JJKJJKKK' + '00J');
    expect(drawn(NAK)).toBe('KJKJKJKK' + 'JJKKKJJK' + '00J');
    expect(drawn(KEEP_ALIVE)).toBe('00J');
  });

  test("a zero is stuffed after six ones, counting SYNC's last bit, even just before the end", () => {
    expect(drawn([0xff])).toBe('KJKJKJKK' + 'KKKKK' + 'J' + 'JJJ' + '00J');
    expect(drawn([0xfc])).toBe('KJKJKJKK' + 'JKKKKKKK' + 'J' + '00J');
  });

  test('a bit lasts 1/1.5 µs, and a packet as long as its waveform, in which no level outlasts seven bits', () => {
    expect(BIT_TICKS).toBe(64);
    fc.assert(
      fc.property(payloads, (payload) => {
        const packet = dataPacket(0, payload);
        expect(packetTicks(packet)).toBe(drawn(packet).length * BIT_TICKS);
        expect(drawn(packet)).not.toMatch(/J{8}|K{8}/);
      }),
    );
  });
});
