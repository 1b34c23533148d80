import { expect, it } from 'vitest';
import { parseData } from '../../protocols/usb/packet.js';
import { makeRequest } from '../../protocols/usb/request.js';
import type { TransactionResult } from './transaction.js';
import { advance, type ControlOrder, type InterruptOrder, newTransfer, nextPackets } from './transfer.js';

/** A number stands for so many bytes of data. Gives the status after each, and the size of each payload that was sent. */
function follow(
  order: ControlOrder | InterruptOrder,
  outcomes: (number | 'ack' | 'nak' | 'silence' | 'stall')[],
) {
  const transfer = newTransfer(order, 1, '', 0);
  return outcomes
    .map((outcome) => {
      const [, data] = nextPackets(transfer, 2, 0);
      const result: TransactionResult =
        typeof outcome === 'number'
          ? { kind: 'data', toggle: 0, payload: Array(outcome).fill(0) }
          : { kind: outcome };
      const status = advance(transfer, result);
      return `${data ? parseData(data)?.payload.length : 'in'}${status ? ` ${status}` : ''}`;
    })
    .join(', ');
}

const reading = (length: number) => ({ request: makeRequest(0x80, 6, 0, 0, length) });
const writing = (length: number) => ({
  request: makeRequest(0x21, 9, 0, 0, length),
  data: Array(length).fill(0),
});
const interrupt = { interval: 10, maxPacket: 4 };

// USB 1.1, sections 5.5.3, 5.7.3 and 8.5.2.
it.each<[string, ...Parameters<typeof follow>, string]>([
  ['a read ends with its length', reading(16), ['ack', 8, 8, 'ack'], '8, in, in, 0 ok'],
  ['or with a short packet', reading(17), ['ack', 8, 7, 'ack'], '8, in, in, 0 ok'],
  ['a byte too many is babble', reading(9), ['ack', 8, 2], '8, in, in babble'],
  ['a read of nothing has no data stage', reading(0), ['ack', 0], '8, in ok'],
  ['a write goes in packets of 8', writing(9), ['ack', 'ack', 'nak', 'ack', 0], '8, 8, 1, 1, in ok'],
  ['a write of one byte has a data stage', writing(1), ['ack', 'ack', 0], '8, 1, in ok'],
  ['a status stage holds nothing', writing(0), ['ack', 1], '8, in babble'],
  [
    'silences count only in a row',
    reading(1),
    ['silence', 'silence', 'ack', 'silence', 'silence', 'silence'],
    '8, 8, 8, in, in, in no-answer',
  ],
  ['a report may take two packets', { ...interrupt, endpoint: 0x81, length: 6 }, [4, 2], 'in, in ok'],
  ['a packet above the size is babble', { ...interrupt, endpoint: 0x81, length: 6 }, [5], 'in babble'],
  [
    'an output goes in packets of its size',
    { ...interrupt, endpoint: 2, data: [1, 2, 3, 4, 5] },
    ['ack', 'stall'],
    '4, 1 stall',
  ],
])('%s', (_, order, outcomes, expected) => {
  expect(follow(order, outcomes)).toBe(expected);
});
