import { Signal } from '../../base/signal.js';
import { BOOT_LAYOUTS, bootKindOf } from '../../protocols/hid/boot.js';
import { type FieldValues, inputEvents } from '../../protocols/hid/input-events.js';
import { declaredControls } from '../../protocols/hid/input-map.js';
import {
  encodeSwitches,
  hasLeds,
  layoutOf,
  reportBytes,
  type UsageValue,
} from '../../protocols/hid/report.js';
import { isKey, Page, usageName, usageOf } from '../../protocols/hid/usages.js';
import { Hid, hidRequest, ReportType } from '../../protocols/usb/request.js';
import { Desktop, LOCK_KEYS } from '../keyboard/desktop.js';
import type { Socket } from '../part.js';
import {
  type HidInterface,
  hidInterfaces,
  longestInputReport,
  padded,
  type Profile,
} from './device-model.js';
import { type Enumerator, REQUEST_TIMEOUT } from './enumerator.js';
import { type Completion, describeFailure, describeTransfer } from './transfer.js';
import type { TransferQueue } from './transfer-queue.js';

export interface Report {
  time: number;
  endpoint: number;
  data: number[];
}

const POLL = 'poll';
const LEDS = 'leds';

/** Polls each HID interface, turns its reports into keys and controls, and keeps its LEDs in step with the locks. */
export class HidDriver {
  readonly reported = new Signal<Report>();
  readonly desktop: Desktop;
  /** `values`: by endpoint and report id. */
  private readonly state: { bound: number[]; values: Record<string, FieldValues> };
  private parsed: HidInterface[] | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly queue: TransferQueue,
    private readonly enumerator: Enumerator,
    private readonly profile: Profile,
  ) {
    this.state = socket.state('hid', { bound: [], values: {} });
    this.desktop = new Desktop(socket, () => this.interfaces.forEach((each) => this.sendLeds(each)));
    socket.circuit.store.restored.listen(() => (this.parsed = undefined));
    enumerator.bound.listen((number) => this.bind(number));
    queue.completed.listen((completion) => {
      if (completion.tag === POLL && completion.status !== 'aborted') this.take(completion);
    });
  }

  get interfaces(): HidInterface[] {
    this.parsed ??= hidInterfaces(this.enumerator.state.descriptors, this.profile).filter(
      ({ number, refusal }) => !refusal && this.state.bound.includes(number),
    );
    return this.parsed;
  }

  unbind(): void {
    Object.assign(this.state, { bound: [], values: {} });
    this.parsed = undefined;
    this.desktop.releaseAll();
  }

  /** On the interface's OUT endpoint if it has one, else by SET_REPORT. The data starts with the report's id, if any. */
  sendOutput({ number, output, report }: HidInterface, data: number[], tag: string): number {
    if (output)
      return this.queue.submit(
        { endpoint: output.address, interval: output.interval, maxPacket: output.maxPacket, data },
        tag,
      );
    const value = (ReportType.output << 8) | (layoutOf(report, 'output', data)?.id ?? 0);
    const request = hidRequest(Hid.SET_REPORT, value, number, data.length);
    return this.queue.submit({ request, data, timeout: REQUEST_TIMEOUT }, tag);
  }

  private bind(number: number): void {
    this.state.bound.push(number);
    this.parsed = undefined;
    for (const each of this.interfaces.filter((other) => other.number === number)) {
      this.declareControls(each);
      this.sendLeds(each);
      this.poll(each);
    }
  }

  /** They start at 0. Sums outlast a reset, and what another interface also has is left to that one. */
  private declareControls(hid: HidInterface): void {
    const others = this.interfaces.flatMap((each) => (each === hid ? [] : declaredControls(each.inputs)));
    const shared = new Set(others.map(({ usage }) => usage));
    for (const { usage, field } of declaredControls(hid.inputs))
      if (!shared.has(usage)) this.desktop.move(usageName(usage), 0, field.relative);
  }

  private poll({ input, report }: HidInterface): void {
    if (!input) return;
    const { address, interval } = input;
    const maxPacket = Math.max(1, input.maxPacket);
    // Linux has no room for a byte more than the longest report, whatever the endpoint could carry.
    const length = this.profile === 'bios' ? maxPacket : longestInputReport(report);
    this.queue.submit({ endpoint: address, interval, maxPacket, length }, POLL);
  }

  private sendLeds(hid: HidInterface): void {
    const layout = hid.report.reports.find(hasLeds);
    const lit = LOCK_KEYS.flatMap((key, index) =>
      this.desktop.state.locks.includes(key) ? [usageOf(Page.led, index + 1)] : [],
    );
    if (layout) this.sendOutput(hid, encodeSwitches(layout, lit), LEDS);
  }

  private take(completion: Completion): void {
    const { status, data, endpoint, time } = completion;
    const hid = this.interfaces.find(({ input }) => input?.address === endpoint);
    if (!hid) return;
    this.poll(hid);
    if (status === 'no-answer' || status === 'babble') {
      const transfer = describeTransfer(completion);
      this.socket.circuit.warnings.warn(
        'usb-poll-failed',
        `${transfer} failed: ${describeFailure(completion)}`,
        transfer,
      );
    }
    if (status !== 'ok') return;
    const layout = data.length > 0 ? layoutOf(hid.report, 'input', data) : undefined;
    if (layout) {
      // A BIOS does not look at a report's length.
      const taken = this.profile === 'bios' ? padded(data, completion.length) : data;
      if (taken.length < reportBytes(layout) && !isBootReport(hid, data)) {
        const message = `a report of interface ${hid.number} has ${data.length} bytes instead of ${reportBytes(layout)}, so it is dropped`;
        this.socket.circuit.warnings.warn('usb-poll-failed', message, `short ${endpoint}`);
      }
      const last = (this.state.values[`${endpoint} ${layout.id}`] ??= []);
      for (const event of inputEvents(hid.inputs, layout, taken, last)) this.apply(event);
    }
    this.reported.emit({ time, endpoint: endpoint & 15, data });
  }

  private apply({ usage, value, relative }: UsageValue): void {
    const { desktop } = this;
    const name = usageName(usage);
    if (!isKey(usage)) return desktop.move(name, value, relative);
    if (value !== 0 && !desktop.state.keys.includes(name)) desktop.press(name);
    // A relative key is only tapped.
    if (value === 0 || relative) desktop.release(name);
  }
}

/** A user may have selected the boot protocol by a request of their own. */
function isBootReport(hid: HidInterface, data: number[]): boolean {
  const layout = BOOT_LAYOUTS[bootKindOf(hid)];
  return layout !== undefined && data.length === longestInputReport(layout);
}
