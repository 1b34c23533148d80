import { bytesToHex } from '../../base/hex.js';
import { NEVER } from '../../base/time.js';
import { dataPacket, MAX_PAYLOAD, type Packet, Pid, tokenPacket } from '../../protocols/usb/packet.js';
import {
  describeRequest,
  encodeRequest,
  isRead,
  type Request,
  TO_HOST,
} from '../../protocols/usb/request.js';
import type { TransactionResult } from './transaction.js';

export interface ControlOrder {
  request: Request;
  /** The data stage of a write. */
  data?: number[];
  /** In ticks. Without one, the host waits for ever. */
  timeout?: number;
}

export interface InterruptOrder {
  /** Bit 7 is set for IN. */
  endpoint: number;
  /** In milliseconds. */
  interval: number;
  maxPacket: number;
  /** The most to read, or what to write. */
  length?: number;
  data?: number[];
}

export type TransferStatus = 'ok' | 'stall' | 'timeout' | 'no-answer' | 'babble' | 'aborted';

export interface Transfer {
  id: number;
  /** Whatever its owner wants to know it by. */
  tag: string;
  /** Null for an interrupt transfer. */
  request: Request | null;
  /** Bit 7 is the direction of the data, for a control transfer too. */
  endpoint: number;
  interval: number;
  maxPacket: number;
  length: number;
  /** What has been read so far, or all that is to be written. */
  data: number[];
  written: number;
  stage: 'setup' | 'data' | 'status';
  /** Transactions in a row that got no answer. */
  silences: number;
  submitted: number;
  /** When its SETUP, or its latest interrupt transaction, began. */
  started: number;
  deadline: number;
}

export interface Completion extends Transfer {
  status: TransferStatus;
  time: number;
}

/** Three strikes, as in every host controller. */
const MOST_SILENCES = 3;

export function newTransfer(
  order: ControlOrder | InterruptOrder,
  id: number,
  tag: string,
  now: number,
): Transfer {
  const data = order.data ? [...order.data] : [];
  const transfer: Transfer = {
    id,
    tag,
    submitted: now,
    started: now,
    deadline: 'timeout' in order && order.timeout !== undefined ? now + order.timeout : NEVER,
    data,
    written: 0,
    silences: 0,
    request: null,
    endpoint: 0,
    interval: 0,
    maxPacket: MAX_PAYLOAD,
    length: data.length,
    stage: 'request' in order ? 'setup' : 'data',
  };
  if (!('request' in order)) {
    const { endpoint, interval, maxPacket, length = data.length } = order;
    return Object.assign(transfer, { endpoint, interval, maxPacket: Math.max(1, maxPacket), length });
  }
  const { request } = order;
  return Object.assign(
    transfer,
    { request },
    isRead(request) && { endpoint: TO_HOST, length: request.length },
  );
}

function reads({ endpoint }: Transfer): boolean {
  return (endpoint & TO_HOST) !== 0;
}

function nextPayload({ data, written, maxPacket }: Transfer): number[] {
  return data.slice(written, written + Math.min(maxPacket, MAX_PAYLOAD));
}

/** What the host sends in this transfer's next transaction. */
export function nextPackets(transfer: Transfer, address: number, toggle: number): Packet[] {
  const { stage, request, endpoint } = transfer;
  const token = (pid: Pid): Packet => tokenPacket(pid, address, endpoint & 15);
  if (stage === 'setup' && request) return [token(Pid.Setup), dataPacket(0, encodeRequest(request))];
  if (reads(transfer) === (stage === 'data')) return [token(Pid.In)];
  return [token(Pid.Out), stage === 'status' ? dataPacket(1, []) : dataPacket(toggle, nextPayload(transfer))];
}

/** Takes the outcome of a transaction that was not a repeat. Gives a status once the transfer is over. */
export function advance(transfer: Transfer, outcome: TransactionResult): TransferStatus | undefined {
  transfer.silences = outcome.kind === 'silence' ? transfer.silences + 1 : 0;
  if (outcome.kind === 'silence') return transfer.silences >= MOST_SILENCES ? 'no-answer' : undefined;
  if (outcome.kind === 'nak') return undefined;
  if (outcome.kind === 'stall') return 'stall';
  const payload = outcome.kind === 'data' ? outcome.payload : [];
  if (transfer.stage === 'status') return payload.length > 0 ? 'babble' : 'ok';
  if (transfer.stage === 'setup') {
    transfer.stage = transfer.length > 0 ? 'data' : 'status';
    return undefined;
  }

  if (reads(transfer)) {
    if (payload.length > Math.min(transfer.maxPacket, transfer.length - transfer.data.length))
      return 'babble';
    transfer.data.push(...payload);
    if (payload.length === transfer.maxPacket && transfer.data.length < transfer.length) return undefined;
  } else {
    transfer.written += nextPayload(transfer).length;
    if (transfer.written < transfer.length) return undefined;
  }
  if (!transfer.request) return 'ok';
  transfer.stage = 'status';
  return undefined;
}

export function describeTransfer({ request, endpoint }: Transfer): string {
  if (request) return `${describeRequest(request)} (${bytesToHex(encodeRequest(request), ' ')})`;
  return `${endpoint & TO_HOST ? 'IN' : 'OUT'} on endpoint ${endpoint & 15}`;
}

export function describeFailure({ status, stage, request, data, endpoint }: Completion): string {
  const progress = stage === 'data' && endpoint & TO_HOST ? `, after ${data.length} bytes` : '';
  const cause = {
    ok: 'it succeeded',
    stall: 'the device stalled',
    timeout: 'the device answered NAK until the time was up',
    'no-answer': 'the device gave no handshake three times',
    babble: 'the device sent more than was asked for',
    aborted: 'the bus was reset or the device went away',
  }[status];
  return request ? `${cause} in the ${stage} stage${progress}` : cause;
}
