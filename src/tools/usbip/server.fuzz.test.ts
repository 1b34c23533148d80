import fc from 'fast-check';
import { expect, test } from 'vitest';
import { damaged } from '../../../test/support/fuzz.js';
import { DESCRIPTORS } from '../../../test/support/usb-firmware.js';
import {
  bytes,
  importing,
  LIST,
  parseReply,
  submitting,
  unlinking,
} from '../../../test/support/usbip-client.js';
import { UsbipHarness } from '../../../test/support/usbip-harness.js';
import { LONGEST_TRANSFER, MessageReader } from './reader.js';

const hexOf = (length: number) =>
  fc.uint8Array({ minLength: length, maxLength: length }).map((data) => Buffer.from(data).toString('hex'));
const setups = fc.oneof(
  fc.constantFrom(
    '8006000100001200',
    '0009010000000000',
    '8106002200003f00',
    '2303040001000000',
    '0005090000000000',
  ),
  fc
    .tuple(fc.constantFrom('00', '02', '21', '80', 'a1'), fc.nat(12), hexOf(4))
    .map(([type, code, rest]) => `${type}0${code.toString(16)}${rest}0000`),
);
const urbs = fc.oneof(
  fc.record({ setup: setups }),
  fc.record({
    endpoint: fc.integer({ min: 1, max: 17 }),
    length: fc.nat(LONGEST_TRANSFER),
    reads: fc.constant(true),
  }),
  fc.record({ endpoint: fc.nat(3), data: fc.integer({ min: 1, max: 20 }).chain(hexOf) }),
);
/** Each has its index as its sequence number. A number stands for unlinking that one. */
const scripts = fc.array(fc.oneof(urbs, fc.nat(10)), { maxLength: 10 });
const encode = (step: Parameters<typeof submitting>[1] | number, index: number) =>
  typeof step === 'number' ? unlinking(index, step) : submitting(index, step);
const soundStreams = scripts.map((script) => Buffer.concat([importing(), ...script.map(encode)]));
const streams = fc.oneof(
  soundStreams,
  soundStreams.chain(damaged),
  damaged(LIST),
  fc.uint8Array({ maxLength: 200 }),
);

test('however a stream is cut, the same messages come out, and nothing after a fault', () => {
  fc.assert(
    fc.property(streams, fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 }), (stream, sizes) => {
      const whole = [...new MessageReader().read(stream)];
      const reader = new MessageReader();
      const pieces = [];
      for (let start = 0, index = 0; start < stream.length; index++)
        pieces.push(...reader.read(stream.subarray(start, (start += sizes[index % sizes.length]))));
      expect(pieces).toEqual(whole);
      expect(whole.slice(0, -1).map(({ kind }) => kind)).not.toContain('fault');
    }),
  );
});

test('whatever one client sends, the next is served', () => {
  const harness = new UsbipHarness();
  fc.assert(
    fc.property(streams, (stream) => {
      const first = harness.connect().write(stream);
      harness.run(160);
      harness.server.disconnect(first);
      const second = harness.attach();
      expect(bytes(second.transfer({ setup: '8006000100001200' }).data)).toEqual(bytes(DESCRIPTORS.device));
      harness.server.disconnect(second);
    }),
  );
});

test('every transfer ends exactly once: by its reply, or by an unlink that says so', () => {
  const harness = new UsbipHarness({ options: 'ep2=out' });
  fc.assert(
    fc.property(scripts, fc.nat(40), (script, pause) => {
      const client = harness.attach();
      const steps = [...script, ...script.keys()];
      steps.forEach((step, index) => {
        client.write(encode(step, index));
        harness.run(pause / 8);
      });
      const ended = client.received.map(parseReply).flatMap(({ command, sequence, status }) => {
        if (command === 3) return [sequence];
        return status === -104 ? [steps[sequence] as number] : [];
      });
      harness.server.disconnect(client);
      expect(ended.sort()).toEqual([...script.keys()].filter((index) => typeof script[index] !== 'number'));
    }),
  );
});
