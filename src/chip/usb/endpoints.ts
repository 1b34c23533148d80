import type { CodeOptions } from '../../image/options.js';
import { maskOf } from '../../isa/registers.js';
import { ACK, dataPacket, MAX_PAYLOAD, NAK, type Packet, STALL } from '../../usb/packet.js';
import { isRead, parseRequest, TO_HOST } from '../../usb/request.js';
import type { Cpu } from '../cpu/cpu.js';
import type { IoRegister } from '../io-registers.js';
import type { Interrupts } from '../peripherals/interrupts.js';
import type { Fifos } from './fifos.js';
import { answer, defaultDeviceState, isForHardware } from './standard-requests.js';

const EP0_W = maskOf('EP0_W');
const EP2_W = maskOf('EP2_W');
const READY = [maskOf('EP0_R'), maskOf('EP1_R'), maskOf('EP2_R')];
const ALL_READY = READY[0] | READY[1] | READY[2];
const STALL_BIT = maskOf('STALL');
const REMOTE_WAKEUP = maskOf('REMOTE_WAKEUP');
const EP0_FLAG = maskOf('EP0_IF');

/** How the three endpoints answer the host, and what firmware sees of that in RC. No answer is `undefined`. */
export class Endpoints {
  readonly state = {
    device: defaultDeviceState(),
    /** Who answers the current control transfer. */
    owner: 'firmware' as 'firmware' | 'hardware' | 'stalled',
    /** Hardware's answer. */
    reply: [] as number[],
    isRead: false,
  };
  private readonly status: IoRegister;
  private readonly modeControl: IoRegister;
  private readonly addresses: number[];

  constructor(
    { circuit, io }: Cpu,
    private readonly fifos: Fifos,
    private readonly interrupts: Interrupts,
    private readonly options: CodeOptions,
  ) {
    circuit.store.keep('usb-endpoints', this.state);
    this.addresses = [TO_HOST | 1, ...{ in: [TO_HOST | 2], out: [2], off: [] }[options.ep2]];
    this.modeControl = io.named('IOCA');
    const status = (this.status = io.named('RC'));
    // Firmware can only set the three ready bits, and only clear EP2_W.
    status.accept = (value) => (value | (status.value & ALL_READY)) & (status.value | ~EP2_W);
    status.protect(maskOf('SUSPENDED') | maskOf('EP0_BUSY'));
  }

  reset(): void {
    Object.assign(this.state, { device: defaultDeviceState(), owner: 'firmware', reply: [], isRead: false });
    this.status.value = 0;
    this.modeControl.put(REMOTE_WAKEUP, false);
  }

  setup(payload: readonly number[]): Packet {
    const { state, status } = this;
    const request = parseRequest(payload);
    this.fifos.receive(0, payload);
    status.put(STALL_BIT | READY[0], false);
    state.device.toggles[0] = 1;
    state.device.nextAddress = state.device.address;
    state.isRead = isRead(request);
    if (isForHardware(request)) {
      const reply = answer(request, state.device, this.addresses);
      state.owner = reply ? 'hardware' : 'stalled';
      state.reply = reply?.slice(0, request.length) ?? [];
      this.modeControl.put(REMOTE_WAKEUP, state.device.remoteWakeup);
    } else {
      state.owner = 'firmware';
      status.put(EP0_W, true);
      this.interrupts.raise(EP0_FLAG);
    }
    return ACK;
  }

  in(endpoint: number): Packet | undefined {
    const { device, owner, reply } = this.state;
    if (endpoint !== 0 && !this.serves(TO_HOST | endpoint)) return undefined;
    if (this.isStalled(endpoint)) return STALL;
    // The status stage of a write is DATA1, however many packets came before it.
    const toggle = endpoint === 0 && !this.state.isRead ? 1 : device.toggles[endpoint];
    if (endpoint === 0 && owner === 'hardware') return dataPacket(toggle, reply);
    if (!this.status.has(READY[endpoint])) return NAK;
    return dataPacket(toggle, this.fifos.contents(endpoint).slice(0, this.packetSize(endpoint)));
  }

  /** The host took the packet that `in` gave. */
  acknowledged(endpoint: number): void {
    const { state } = this;
    state.device.toggles[endpoint] ^= 1;
    if (endpoint !== 0 || state.owner === 'firmware') return this.status.put(READY[endpoint], false);
    state.reply = [];
    state.device.address = state.device.nextAddress;
  }

  /** `wasFull`: firmware held the FIFO when the packet began, so its first bytes are lost. */
  out(endpoint: number, toggle: number, payload: readonly number[], wasFull: boolean): Packet | undefined {
    const { device } = this.state;
    if ((endpoint !== 0 && !this.serves(endpoint)) || payload.length > this.packetSize(endpoint))
      return undefined;
    if (this.isStalled(endpoint)) return STALL;
    if (endpoint === 0 && this.state.isRead) return payload.length === 0 ? ACK : STALL;
    if (toggle !== device.toggles[endpoint]) return ACK;
    if (wasFull || this.isFull(endpoint)) return NAK;
    this.fifos.receive(endpoint, payload);
    device.toggles[endpoint] ^= 1;
    this.status.put(endpoint === 0 ? EP0_W : EP2_W, true);
    return ACK;
  }

  isFull(endpoint: number): boolean {
    return this.status.has(endpoint === 0 ? EP0_W : EP2_W);
  }

  private serves(address: number): boolean {
    return this.state.device.configuration !== 0 && this.addresses.includes(address);
  }

  private isStalled(endpoint: number): boolean {
    if (endpoint !== 0) return this.state.device.halted[endpoint];
    return this.state.owner === 'stalled' || this.status.has(STALL_BIT);
  }

  private packetSize(endpoint: number): number {
    return endpoint === 2 ? this.options.ep2Size : MAX_PAYLOAD;
  }
}
