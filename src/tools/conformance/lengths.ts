import { sameBytes } from '../../base/hex.js';
import { MAX_PAYLOAD } from '../../protocols/usb/packet.js';
import { describeRequest, DescriptorType, getDescriptor, type Request } from '../../protocols/usb/request.js';
import type { DeviceFault } from './finding-log.js';
import type { TransferResult, UsbTester } from './tester.js';

/** Hosts ask for these whatever the true length. Windows adds 64 to that of a report descriptor. */
const LONG_REQUESTS = [0xff, 0x100, 0x109, 0x402, 0xffff];
const REPORT_MARGIN = 64;
/** Of a longer descriptor only the end is tried too, since the work grows with the square of its length. */
const MOST_LENGTHS = 1024;
/** Each costs half a second of simulated time. */
const MOST_TIMEOUTS = 3;

interface Readable {
  request: Request;
  bytes: number[];
}

/** The descriptors that enumeration has read whole. */
function readables({ descriptors, interfaces }: UsbTester): Readable[] {
  const readable = (type: number, bytes: number[], index = 0): Readable => ({
    request: getDescriptor(type, 0, bytes.length, index),
    bytes,
  });
  return [
    readable(DescriptorType.device, descriptors.device),
    readable(DescriptorType.configuration, descriptors.configuration),
    ...interfaces.map(({ number }) => readable(DescriptorType.report, descriptors.reports[number], number)),
  ];
}

/** After USB 1.1 sections 5.5.3 and 9.4.3: the answer is the descriptor's beginning, and a short packet ends it early. */
export function checkLengths(tester: UsbTester, strings: TransferResult[]): void {
  const others = strings.flatMap(({ request, data }) => (request ? [{ request, bytes: data }] : []));
  for (const { request, bytes } of [...readables(tester), ...others]) {
    const reported = new Set<string>();
    let timeouts = 0;
    for (const length of lengthsToAsk(bytes.length)) {
      const answer = tester.askFromMark({ ...request, length });
      const fault = faultOf(answer, length, bytes);
      if (!fault || reported.has(fault.hint)) continue;
      reported.add(fault.hint);
      const message = `for ${describeRequest(request)} with a wLength of ${length} (it has ${bytes.length} bytes), ${fault.message}`;
      tester.report('usb-request-length', message, fault.hint, { severity: fault.severity });
      if (answer.status === 'timeout' && ++timeouts === MOST_TIMEOUTS) break;
    }
  }
}

function lengthsToAsk(size: number): Set<number> {
  const every = Array.from({ length: size + MAX_PAYLOAD + 1 }, (_, index) => index + 1);
  const some = every.filter((length) => length <= MOST_LENGTHS || length >= size - MAX_PAYLOAD);
  return new Set([...some, size + REPORT_MARGIN, ...LONG_REQUESTS, 0].filter((length) => length <= 0xffff));
}

function faultOf(
  { status, stage, data, outcome }: TransferResult,
  length: number,
  bytes: number[],
): Omit<DeviceFault, 'code'> | undefined {
  const expected = bytes.slice(0, length);
  if (status === 'ok' && sameBytes(data, expected)) return undefined;
  if (length === 0) {
    const hint = 'answer a wLength of 0 with one empty packet';
    return status === 'stall' ? undefined : { severity: 'warning', message: outcome, hint };
  }
  if (data.length > bytes.length || (status === 'babble' && length > bytes.length)) {
    return {
      message: 'the device sent more than that',
      hint: 'stop at the end of the descriptor, and declare its true length in wTotalLength or wDescriptorLength',
    };
  }
  if (status === 'babble')
    return { message: outcome, hint: 'send no more than wLength bytes, even in the last packet' };
  if (status === 'timeout' && stage === 'data' && sameBytes(data, expected)) {
    return {
      message: 'the device sent them all but never ended the transfer',
      hint: 'when the last packet is full and the host asked for more, send an empty packet after it',
    };
  }
  const result = status === 'ok' ? `the device sent ${data.length}` : outcome;
  if (length > 0xff && data.length < expected.length)
    return { message: result, hint: 'wLength has 16 bits: look at its high byte too' };
  const wrong = data.findIndex((byte, index) => byte !== bytes[index]);
  return {
    message: wrong < 0 ? result : `the byte at offset ${wrong} came out differently`,
    hint: 'send the first wLength bytes of the descriptor, or all if it is shorter',
  };
}
