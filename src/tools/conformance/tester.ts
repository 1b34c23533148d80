import type { UsbFindingCode } from '../../analysis/check/usb-codes.js';
import { bytesToHex, sameBytes } from '../../base/hex.js';
import { MILLISECOND, SECOND } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import type { Device } from '../../isa/device.js';
import type { Descriptors, HidInterface } from '../../parts/usb-host/device-model.js';
import {
  type Completion,
  type ControlOrder,
  describeFailure,
  describeTransfer,
  type InterruptOrder,
  type Transfer,
} from '../../parts/usb-host/transfer.js';
import type { UsbHost } from '../../parts/usb-host/usb-host.js';
import { DEVICE_DESCRIPTOR_BYTES } from '../../protocols/usb/descriptors.js';
import { DescriptorType, getDescriptor, type Request } from '../../protocols/usb/request.js';
import type { EngineName } from '../../sim/engine.js';
import type { DeviceFault, FindingLog } from './finding-log.js';
import { Rewinder } from './rewinder.js';

/** USB 1.1 section 9.2.6.4 gives a device this long for each packet. */
const PACKET_PATIENCE = 500 * MILLISECOND;
/** And this long for all of a request that has data from the host. */
const WRITE_PATIENCE = 5 * SECOND;
/** Linux's four tries of five seconds each, with time to spare. */
const ENUMERATION_PATIENCE = 60 * SECOND;

export interface TransferResult extends Completion {
  /** Such as `GET_DESCRIPTOR device (80 06 …)`. */
  name: string;
  /** What came of it, in words. */
  outcome: string;
  address: number | undefined;
}

/** Drives a board for the suite. Each test starts from the same moment just after enumeration, so none spoils another. */
export class UsbTester extends Rewinder {
  /** As the first enumeration found them. */
  descriptors: Descriptors;
  interfaces: HidInterface[] = [];
  private completion: Completion | undefined;
  private answeredAt: number | undefined;
  private releasedAt: number | undefined;

  constructor(
    board: Board,
    readonly usb: NonNullable<Device['usb']>,
    readonly host: UsbHost,
    readonly findings: FindingLog,
    readonly engine?: EngineName,
  ) {
    super(board);
    this.descriptors = host.descriptors;
    const { ready, stall, full } = usb.ep0;
    const status = board.chip.io.of(ready);
    status.written.listen((before) => {
      const { pc } = board.chip.cpu.state;
      if (status.value & ~before & (ready.mask | stall.mask)) this.answeredAt = pc;
      if (before & ~status.value & full.mask) this.releasedAt = pc;
    });
    host.queue.completed.listen((completion) => {
      if (completion.tag === 'tester') this.completion = completion;
    });
  }

  /** The instruction that last handed the controller a packet or a stall, or else freed the FIFO. */
  get lastAnswerAddress(): number | undefined {
    return this.answeredAt ?? this.releasedAt;
  }

  /** Places the fault at the firmware's last answer. Faults with one code and one hint make one finding. */
  report(code: UsbFindingCode, message: string, hint: string, more: Partial<DeviceFault> = {}): void {
    this.findings.report({ code, message, hint, address: this.lastAnswerAddress, ...more }, hint);
  }

  override mark(): void {
    this.descriptors = this.host.descriptors;
    this.interfaces = this.host.hid.interfaces;
    super.mark();
    // Restoring replaces the host's descriptors, so that ours no longer change with them.
    this.rewind();
  }

  /** Gives why the host's first try failed, or undefined if it did not. */
  awaitEnumeration(): string | undefined {
    const { enumerator } = this.host;
    const { state } = enumerator;
    this.waitFor(() => state.progress === 'done' || state.failure !== null, ENUMERATION_PATIENCE);
    return enumerator.obstacle;
  }

  /** Runs a transfer until it is over or makes no more progress, or until `enough` says to drop it. */
  transfer(order: ControlOrder | InterruptOrder, enough?: (transfer: Transfer) => boolean): TransferResult {
    const { queue } = this.host;
    this.completion = this.answeredAt = this.releasedAt = undefined;
    const id = queue.submit(order, 'tester');
    const transfer = queue.state.transfers[queue.state.transfers.length - 1];
    let dropped = false;
    const stopWatching = queue.busFree.listen(
      () => (dropped ||= (enough?.(transfer) ?? false) && queue.cancel(id)),
    );
    const progress = (): string => `${transfer.stage} ${transfer.data.length} ${transfer.written}`;
    const isOver = (): boolean => dropped || this.completion !== undefined;
    const writeEnd = transfer.request && order.data?.length ? this.board.now + WRITE_PATIENCE : 0;
    for (let moved = true; moved && !isOver();) {
      const before = progress();
      moved = this.waitFor(
        () => isOver() || progress() !== before,
        Math.max(PACKET_PATIENCE, writeEnd - this.board.now),
      );
    }
    stopWatching();
    queue.cancel(id);
    return this.describe(
      this.completion ?? { ...transfer, status: dropped ? 'aborted' : 'timeout', time: this.board.now },
    );
  }

  ask(request: Request, data?: number[]): TransferResult {
    return this.transfer({ request, data });
  }

  askFromMark(request: Request, data?: number[]): TransferResult {
    this.rewind();
    return this.ask(request, data);
  }

  /** Reads the device descriptor, and gives the answer if it is not the right one. */
  wrongDeviceDescriptor(): TransferResult | undefined {
    const answer = this.ask(getDescriptor(DescriptorType.device, 0, DEVICE_DESCRIPTOR_BYTES));
    return answer.status === 'ok' && sameBytes(answer.data, this.descriptors.device) ? undefined : answer;
  }

  private describe(completion: Completion): TransferResult {
    const { status, data } = completion;
    const shown = `${bytesToHex(data.slice(0, 12), ' ')}${data.length > 12 ? ' …' : ''}`;
    const success =
      data.length > 0 && completion.written === 0 ? `the device answered ${shown}` : 'the device accepted it';
    const outcome = status === 'ok' ? success : describeFailure(completion);
    return { ...completion, name: describeTransfer(completion), outcome, address: this.lastAnswerAddress };
  }
}
