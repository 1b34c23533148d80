import * as z from 'zod';
import { inputError } from '../../base/diagnostic.js';
import { Feature, isRead, makeRequest, parseRequest, Standard } from '../../protocols/usb/request.js';
import { bytes } from '../fields.js';
import type { Desktop } from '../keyboard/desktop.js';
import { type Part, partType, type Socket, taking } from '../part.js';
import { configurationOf, type Descriptors, type Profile, PROFILES } from './device-model.js';
import { addressingSteps, biosSteps, type EnumerationStep, linuxSteps } from './enumeration-plan.js';
import { Enumerator, REQUEST_TIMEOUT } from './enumerator.js';
import { HidDriver } from './hid-driver.js';
import { HostPort } from './port.js';
import { TransferQueue } from './transfer-queue.js';

export const usbHost = partType({
  type: 'usb-host',
  summary:
    "A USB host on the chip's D+ and D− that enumerates and drives HID devices as Linux does, or as a BIOS does.",
  fields: z.strictObject({ profile: z.enum(PROFILES).default('linux').describe('The kind of host') }),
  pins: (_, device) => device.usb?.lines ?? [],
  create: ({ profile }, socket) => new UsbHost(socket, profile),
});

/** The tag of the transfers that the actions start. */
const USER_TRANSFER = 'user';
const BEFORE_SUSPEND = 'before suspend';

export const requestValue = z
  .strictObject({
    setup: bytes
      .refine((setup) => setup.length === 8, 'a SETUP has 8 bytes')
      .describe('The eight bytes of the SETUP'),
    data: bytes.default([]).describe('The data stage of a write'),
  })
  .refine(
    ({ setup, data }) => data.length === (isRead(parseRequest(setup)) ? 0 : parseRequest(setup).length),
    {
      message: 'a write takes as many data bytes as its wLength says, and a read takes none',
      when: ({ issues }) => issues.length === 0,
    },
  );

export class UsbHost implements Part {
  readonly port: HostPort;
  readonly queue: TransferQueue;
  readonly enumerator: Enumerator;
  readonly hid: HidDriver;
  readonly actions = {
    reset: () => this.enumerateAgain(),
    suspend: taking(z.strictObject({ 'remote-wakeup': z.boolean() }).optional(), (options) =>
      this.suspend(options?.['remote-wakeup'] ?? true),
    ),
    resume: () => this.resume(),
    request: taking(requestValue, ({ setup, data }) =>
      this.queue.submit({ request: parseRequest(setup), data, timeout: REQUEST_TIMEOUT }, USER_TRANSFER),
    ),
    output: taking(bytes, (data) => this.sendOutput(data)),
  };
  readonly readings: NonNullable<Part['readings']>;
  /** `wish`: what to do as soon as the bus allows. */
  private readonly state: { wish: 'reset' | 'suspend' | null; armedWakeup: boolean; relays: boolean };

  constructor(
    socket: Socket,
    readonly profile: Profile,
  ) {
    const state = (this.state = socket.state('host', { wish: null, armedWakeup: false, relays: false }));
    const port = (this.port = new HostPort(socket));
    const queue = (this.queue = new TransferQueue(socket, port));
    const ownSteps = profile === 'bios' ? biosSteps : linuxSteps;
    const plan = (known: Descriptors): EnumerationStep[] =>
      state.relays ? addressingSteps() : ownSteps(known);
    this.enumerator = new Enumerator(socket, port, queue, plan, () => this.resetBus());
    this.hid = new HidDriver(socket, queue, this.enumerator, profile);
    this.readings = {
      ...this.hid.desktop.readings,
      ready: () => this.ready,
      suspended: () => this.isSuspended,
    };

    port.connected.listen(() => this.enumerateAgain());
    port.disconnected.listen(() => {
      this.enumerator.stop();
      this.forgetDevice();
    });
    port.enabled.listen(() => {
      if (state.armedWakeup) this.setRemoteWakeup(false, '');
      this.grantWish();
    });
    queue.busFree.listen(() => this.grantWish());
  }

  /** Enumerated, awake, and with no request outstanding. */
  get ready(): boolean {
    const { enumerator, port, queue, state } = this;
    const idle = state.wish === null && !queue.state.transfers.some(({ request }) => request);
    return enumerator.state.progress === 'done' && port.phase === 'enabled' && idle;
  }

  get desktop(): Desktop {
    return this.hid.desktop;
  }

  get isSuspended(): boolean {
    return this.port.phase === 'suspended';
  }

  get descriptors(): Descriptors {
    return this.enumerator.state.descriptors;
  }

  /** From now on the host only resets a device and gives it an address; everything else comes through `queue`. */
  relay(): void {
    this.state.relays = true;
  }

  /** Resets the bus as soon as it is free. */
  resetBus(): void {
    this.forgetDevice();
    this.state.wish = 'reset';
    this.grantWish();
  }

  enumerateAgain(): void {
    if (this.port.phase !== 'empty') this.enumerator.start();
  }

  /** Like Linux, it first allows remote wake-up if the device offers that. */
  suspend(allowWakeup: boolean): void {
    if (this.state.wish !== null || (this.port.phase !== 'enabled' && this.port.phase !== 'recovering'))
      return;
    if (allowWakeup && configurationOf(this.descriptors)?.remoteWakeup)
      this.setRemoteWakeup(true, BEFORE_SUSPEND);
    this.state.wish = 'suspend';
    this.grantWish();
  }

  resume(): void {
    if (this.state.wish === 'suspend') this.state.wish = null;
    this.port.resume();
  }

  private sendOutput(data: number[]): void {
    const target = this.hid.interfaces.find(({ report }) =>
      report.reports.some(({ kind }) => kind === 'output'),
    );
    if (!target) throw inputError('no-output-report', 'the host knows of no interface with an output report');
    this.hid.sendOutput(target, data, USER_TRANSFER);
  }

  private setRemoteWakeup(on: boolean, tag: string): void {
    this.state.armedWakeup = on;
    const request = makeRequest(0, on ? Standard.SET_FEATURE : Standard.CLEAR_FEATURE, Feature.remoteWakeup);
    this.queue.submit({ request, timeout: REQUEST_TIMEOUT }, tag);
  }

  private forgetDevice(): void {
    Object.assign(this.state, { wish: null, armedWakeup: false });
    this.hid.unbind();
    this.queue.forgetDevice();
  }

  private grantWish(): void {
    const { state, queue, port } = this;
    if (state.wish === null || !queue.busIsFree) return;
    if (state.wish === 'reset') port.reset();
    else if (port.phase !== 'enabled' || queue.state.transfers.some(({ tag }) => tag === BEFORE_SUSPEND))
      return;
    else port.suspend();
    state.wish = null;
  }
}
