import {
  isData,
  MAX_PAYLOAD,
  type Packet,
  parseData,
  parseToken,
  Pid,
  type UsbToken,
} from '../../../protocols/usb/packet.js';
import { describeRequest, parseRequest } from '../../../protocols/usb/request.js';
import { BIT_TICKS } from '../../../protocols/usb/waveform.js';
import type { UsbPeripheral } from '../../../sim/chip.js';
import type { EventTimer } from '../../../sim/circuit/scheduler.js';
import type { Cpu } from '../../../sim/cpu/cpu.js';
import type { Interrupts } from '../../../sim/peripherals/interrupts.js';
import type { Power } from '../../../sim/peripherals/power.js';
import type { Transmission, UsbBus } from '../../../sim/usb-bus.js';
import { RC } from '../registers.js';
import { Endpoints } from './endpoints.js';
import { Fifos } from './fifos.js';
import { UsbLink } from './link.js';

/** USB allows 2 to 7.5 bit times between a packet and its answer. */
const TURNAROUND = 4 * BIT_TICKS;
/** Every host gives up on a transaction after this many tries without a handshake. */
const HOST_TRIES = 3;

/** The USB device controller: it follows the packets of each transaction and hands them to the endpoints. */
export class UsbController implements UsbPeripheral {
  readonly fifos: Fifos;
  readonly link: UsbLink;
  readonly endpoints: Endpoints;
  private readonly state = {
    /** It answers nothing before its first bus reset. */
    wasReset: false,
    /** The token of the transaction in progress, if it is ours. */
    token: null as UsbToken | null,
    wasFull: false,
    reply: [] as Packet,
    ignoredSetups: 0,
  };
  private readonly replyTimer: EventTimer;

  constructor(
    private readonly cpu: Cpu,
    bus: UsbBus,
    interrupts: Interrupts,
    private readonly power: Power,
  ) {
    cpu.circuit.store.keep('usb-controller', this.state);
    this.fifos = new Fifos(cpu);
    this.link = new UsbLink(cpu, bus, interrupts, power);
    this.endpoints = new Endpoints(cpu, this.fifos, interrupts);
    this.replyTimer = cpu.circuit.scheduler.timer('usb-reply', () => bus.send('device', this.state.reply));
    this.link.busReset.listen(() => this.reset(true));
    bus.started.listen((transmission) => this.packetStarted(transmission));
    bus.arrived.listen((transmission) => this.packetArrived(transmission));
  }

  get isOn(): boolean {
    return this.link.isOn;
  }

  get buffers(): UsbPeripheral['buffers'] {
    return this.fifos.state.fifos;
  }

  get token(): UsbToken | null {
    return this.state.token;
  }

  powerOn(): void {
    this.fifos.powerOn();
    this.reset(false);
    this.link.restart();
  }

  private reset(byHost: boolean): void {
    Object.assign(this.state, { wasReset: byHost, token: null, ignoredSetups: 0 });
    this.fifos.state.ep0InUse = false;
    this.replyTimer.cancel();
    this.endpoints.reset();
  }

  private packetStarted({ sender, packet }: Transmission): void {
    const { token } = this.state;
    if (!token || !isData(packet)) return;
    this.state.wasFull = this.endpoints.isFull(token.endpoint);
    if (token.endpoint !== 0) return;
    this.cpu.io.put(RC.EP0_BUSY, true);
    // Firmware cannot help meeting packets that the controller turns away, and they do the FIFO no harm.
    const carriesBytes = packet.length > 3;
    const usesFifo = sender === 'host' ? !this.state.wasFull : this.endpoints.state.owner === 'firmware';
    this.fifos.state.ep0InUse = carriesBytes && usesFifo;
  }

  private packetArrived({ sender, packet }: Transmission): void {
    const { state, endpoints } = this;
    this.cpu.io.put(RC.EP0_BUSY, false);
    this.fifos.state.ep0InUse = false;
    if (sender === 'device') return;
    const earlier = state.token;
    state.token = null;
    if (!state.wasReset || !this.link.isOn || !this.power.resonatorSteady) return;

    const token = parseToken(packet);
    if (token) {
      if (token.address !== endpoints.state.device.address) return;
      state.token = token;
      if (token.pid === Pid.In) this.reply(endpoints.in(token.endpoint));
    } else if (earlier?.pid === Pid.In) {
      if (packet[0] === Pid.Ack) endpoints.acknowledged(earlier.endpoint);
    } else if (earlier) this.reply(this.takeData(earlier, packet));
  }

  private takeData({ pid, endpoint }: UsbToken, packet: Packet): Packet | undefined {
    const { state, endpoints } = this;
    const data = parseData(packet);
    if (!data) return undefined;
    if (pid === Pid.Out) return endpoints.out(endpoint, data.toggle, data.payload, state.wasFull);
    if (endpoint !== 0 || data.payload.length !== MAX_PAYLOAD) return undefined;
    if (!state.wasFull && !endpoints.isFull(0)) {
      state.ignoredSetups = 0;
      return endpoints.setup(data.payload);
    }
    if (++state.ignoredSetups % HOST_TRIES === 0) {
      const request = describeRequest(parseRequest(data.payload));
      this.cpu.warn(
        'usb-setup-ignored',
        `the host gave up on ${request}, since firmware left EP0_W set`,
        'EP0_W',
      );
    }
    return undefined;
  }

  private reply(packet: Packet | undefined): void {
    if (!packet) return;
    this.state.reply = packet;
    this.replyTimer.after(TURNAROUND);
  }
}
