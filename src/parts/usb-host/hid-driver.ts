import { Signal } from '../../base/signal.js';
import {
  decodeReport,
  encodeSwitches,
  hasLeds,
  layoutOf,
  reportBytes,
  type UsageValue,
} from '../../protocols/hid/report.js';
import { Page, ROLL_OVER, usageName, usageOf, usagePageOf } from '../../protocols/hid/usages.js';
import { Hid, hidRequest, ReportType } from '../../protocols/usb/request.js';
import { Desktop, LOCK_KEYS } from '../keyboard/desktop.js';
import type { Socket } from '../part.js';
import { type HidInterface, hidInterfaces } from './device-model.js';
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
const FIRST_MODIFIER = usageOf(Page.keyboard, 0xe0);

/** Polls each HID interface, turns its reports into keys and controls, and keeps its LEDs in step with the locks. */
export class HidDriver {
  readonly reported = new Signal<Report>();
  readonly desktop: Desktop;
  /** `active`: by endpoint and report id, the usages that were not zero in the last report. */
  private readonly state: { bound: number[]; active: Record<string, number[]> };
  private parsed: HidInterface[] | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly queue: TransferQueue,
    private readonly enumerator: Enumerator,
  ) {
    this.state = socket.state('hid', { bound: [], active: {} });
    this.desktop = new Desktop(socket, () => this.interfaces.forEach((each) => this.sendLeds(each)));
    socket.circuit.store.restored.listen(() => (this.parsed = undefined));
    enumerator.bound.listen((number) => this.bind(number));
    queue.completed.listen((completion) => {
      if (completion.tag === POLL && completion.status !== 'aborted') this.take(completion);
    });
  }

  get interfaces(): HidInterface[] {
    this.parsed ??= hidInterfaces(this.enumerator.state.descriptors).filter(({ number }) =>
      this.state.bound.includes(number),
    );
    return this.parsed;
  }

  unbind(): void {
    Object.assign(this.state, { bound: [], active: {} });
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
      this.sendLeds(each);
      this.poll(each);
    }
  }

  private poll({ input, report }: HidInterface): void {
    if (!input) return;
    const { address, interval } = input;
    const maxPacket = Math.max(1, input.maxPacket);
    const longest = Math.max(1, ...report.reports.filter(({ kind }) => kind === 'input').map(reportBytes));
    this.queue.submit(
      { endpoint: address, interval, maxPacket, length: Math.ceil(longest / maxPacket) * maxPacket },
      POLL,
    );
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
    if (layout) this.apply(`${endpoint} ${layout.id}`, decodeReport(layout, data));
    this.reported.emit({ time, endpoint: endpoint & 15, data });
  }

  private apply(source: string, values: UsageValue[]): void {
    const { desktop, state } = this;
    const isKey = (usage: number): boolean => usagePageOf(usage) === Page.keyboard;
    const isModifier = (usage: number): boolean => isKey(usage) && usage >= FIRST_MODIFIER;
    const before = state.active[source] ?? [];
    let active = values.filter(({ value, relative }) => value !== 0 && !relative).map(({ usage }) => usage);
    // On roll-over only the modifiers are to be believed.
    if (active.includes(ROLL_OVER)) {
      const isPlainKey = (usage: number): boolean => isKey(usage) && !isModifier(usage);
      active = [...active.filter((usage) => !isPlainKey(usage)), ...before.filter(isPlainKey)];
    }
    state.active[source] = active;

    for (const usage of before.filter((each) => !active.includes(each))) {
      if (isKey(usage)) desktop.release(usageName(usage));
      else desktop.move(usageName(usage), 0, false);
    }
    const pressed = [...new Set(active)].filter((usage) => isKey(usage) && !before.includes(usage));
    for (const usage of pressed.sort((a, b) => Number(isModifier(b)) - Number(isModifier(a))))
      desktop.press(usageName(usage));
    for (const { usage, value, relative } of values)
      if (!isKey(usage)) desktop.move(usageName(usage), value, relative);
  }
}
