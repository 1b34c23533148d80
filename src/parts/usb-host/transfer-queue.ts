import { Signal } from '../../base/signal.js';
import { MICROSECOND } from '../../base/time.js';
import { Feature, isStandard, Recipient, Standard } from '../../protocols/usb/request.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import type { Socket } from '../part.js';
import type { HostPort } from './port.js';
import { PACKET_GAP, type TransactionResult, Transactor } from './transaction.js';
import {
  advance,
  type Completion,
  type ControlOrder,
  type InterruptOrder,
  newTransfer,
  nextPackets,
  type Transfer,
  type TransferStatus,
} from './transfer.js';

/** The longest transaction must end before the next keep-alive. */
const LATEST_START = 850 * MICROSECOND;
const NAK_RETRY = 250 * MICROSECOND;

/** The host controller: it shares each frame among the pending transfers, and keeps the address and the toggles. */
export class TransferQueue {
  readonly completed = new Signal<Completion>();
  /** After each transaction. */
  readonly busFree = new Signal();
  readonly state: {
    transfers: Transfer[];
    nextId: number;
    /** What the transaction on the wire is for. */
    current: { id: number; pipe: number } | null;
    address: number;
    configuration: number;
    /** By pipe: the toggle expected next, and the first frame in which it may be served again. */
    toggles: Record<number, number>;
    dueFrames: Record<number, number>;
    controlRetry: number;
  };
  private readonly transactor: Transactor;
  private readonly timer: EventTimer;

  constructor(
    private readonly socket: Socket,
    private readonly port: HostPort,
  ) {
    const device = { address: 0, configuration: 0, toggles: {}, dueFrames: {} };
    this.state = socket.state('transfers', {
      transfers: [],
      nextId: 1,
      current: null,
      controlRetry: 0,
      ...device,
    });
    this.transactor = new Transactor(socket, (outcome) => this.finishTransaction(outcome));
    this.timer = socket.timer('schedule', () => this.startTransaction());
    port.frame.listen((keepAliveEnd) => {
      if (this.nextDue()) this.timer.at(keepAliveEnd + PACKET_GAP);
    });
  }

  get busIsFree(): boolean {
    return !this.transactor.active;
  }

  /** Gives the transfer's id. It starts in the next frame at the earliest. */
  submit(order: ControlOrder | InterruptOrder, tag = ''): number {
    const id = this.state.nextId++;
    this.state.transfers.push(newTransfer(order, id, tag, this.socket.now));
    return id;
  }

  /** Drops a transfer without completing it. False if it was over already. */
  cancel(id: number): boolean {
    const index = this.state.transfers.findIndex((transfer) => transfer.id === id);
    if (index >= 0) this.state.transfers.splice(index, 1);
    return index >= 0;
  }

  /** For a reset or a disconnection. */
  forgetDevice(): void {
    const aborted = this.state.transfers;
    Object.assign(this.state, {
      transfers: [],
      current: null,
      address: 0,
      configuration: 0,
      toggles: {},
      dueFrames: {},
    });
    for (const transfer of aborted)
      this.completed.emit({ ...transfer, status: 'aborted', time: this.socket.now });
  }

  /** Interrupt transfers go first. Of each pipe only the oldest can be due. */
  private nextDue(): Transfer | undefined {
    const { transfers, dueFrames, configuration } = this.state;
    let control: Transfer | undefined;
    for (const transfer of transfers) {
      if ((dueFrames[pipeOf(transfer)] ?? 0) > this.port.state.frame) continue;
      if (transfer.request) control ??= transfer;
      else if (configuration !== 0) return transfer;
    }
    return control;
  }

  private startTransaction(): void {
    const { state, socket, port } = this;
    const transfer = this.nextDue();
    if (!transfer || port.phase !== 'enabled' || socket.now > port.state.frameStart + LATEST_START) return;
    if (transfer.request && socket.now < state.controlRetry) return this.timer.at(state.controlRetry);
    // A retry can fall just after the next frame has begun.
    if (!this.busIsFree || socket.usb.isBusy) return;
    const pipe = pipeOf(transfer);
    state.current = { id: transfer.id, pipe };
    if (!transfer.request || transfer.stage === 'setup') transfer.started = socket.now;
    if (!transfer.request) state.dueFrames[pipe] = port.state.frame + Math.max(1, transfer.interval);
    this.transactor.start(nextPackets(transfer, state.address, state.toggles[pipe] ?? 0));
  }

  private finishTransaction(outcome: TransactionResult): void {
    const { state } = this;
    const { current } = state;
    state.current = null;
    if (current) {
      const transfer = state.transfers.find(({ id }) => id === current.id);
      const toggle = transfer?.stage === 'status' ? 1 : (state.toggles[current.pipe] ?? 0);
      // Data with the wrong toggle is a repeat of what the host already has.
      const effect: TransactionResult =
        outcome.kind === 'data' && outcome.toggle !== toggle ? { kind: 'nak' } : outcome;
      if (effect.kind === 'ack' || effect.kind === 'data')
        state.toggles[current.pipe] = transfer?.stage === 'setup' ? 1 : toggle ^ 1;
      if (transfer) this.follow(transfer, effect);
    }
    this.busFree.emit();
    this.startTransaction();
  }

  private follow(transfer: Transfer, outcome: TransactionResult): void {
    const { state, socket } = this;
    const status = advance(transfer, outcome) ?? (socket.now >= transfer.deadline ? 'timeout' : undefined);
    if (transfer.request) {
      if (outcome.kind === 'nak') state.controlRetry = socket.now + NAK_RETRY;
      // A host's driver hears of a completion at the end of the frame, so nothing follows it sooner.
      if (status || outcome.kind === 'silence') state.dueFrames[CONTROL_PIPE] = this.port.state.frame + 1;
    }
    if (status) this.complete(transfer, status);
  }

  private complete(transfer: Transfer, status: TransferStatus): void {
    this.cancel(transfer.id);
    if (status === 'ok') this.noteSettings(transfer);
    this.completed.emit({ ...transfer, status, time: this.socket.now });
  }

  /** Follows the requests that change how the device must be spoken to, whoever sent them. */
  private noteSettings({ request: setup }: Transfer): void {
    if (!setup || !isStandard(setup)) return;
    const { state } = this;
    const { requestType, request, value, index } = setup;
    if (request === Standard.SET_ADDRESS) state.address = value;
    if (request === Standard.SET_CONFIGURATION) state.configuration = value;
    if (request === Standard.SET_CONFIGURATION || request === Standard.SET_INTERFACE) state.toggles = {};
    const clearsHalt =
      request === Standard.CLEAR_FEATURE &&
      requestType === Recipient.endpoint &&
      value === Feature.endpointHalt;
    if (clearsHalt) state.toggles[index] = 0;
  }
}

const CONTROL_PIPE = 0;

function pipeOf({ request, endpoint }: Transfer): number {
  return request ? CONTROL_PIPE : endpoint;
}
