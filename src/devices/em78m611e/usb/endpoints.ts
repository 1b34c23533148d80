import type { CodeOptions } from '../../../isa/options.js';
import { ACK, dataPacket, MAX_PAYLOAD, NAK, type Packet, STALL } from '../../../protocols/usb/packet.js';
import { isRead, parseRequest, TO_HOST } from '../../../protocols/usb/request.js';
import type { Cpu } from '../../../sim/cpu/cpu.js';
import type { IoRegisters } from '../../../sim/io-registers.js';
import type { Interrupts } from '../../../sim/peripherals/interrupts.js';
import { IOCA, RC, RF } from '../registers.js';
import type { Fifos } from './fifos.js';
import { answer, defaultDeviceState, isForHardware } from './standard-requests.js';

const READY = [RC.EP0_R, RC.EP1_R, RC.EP2_R];
const ALL_READY = READY[0].mask | READY[1].mask | READY[2].mask;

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
  private readonly io: IoRegisters;
  private readonly options: CodeOptions;
  private readonly addresses: number[];

  constructor(
    { circuit, io, options }: Cpu,
    private readonly fifos: Fifos,
    private readonly interrupts: Interrupts,
  ) {
    circuit.store.keep('usb-endpoints', this.state);
    this.addresses = [
      TO_HOST | 1,
      ...(options.ep2 === 'off' ? [] : [options.ep2 === 'in' ? TO_HOST | 2 : 2]),
    ];
    this.io = io;
    this.options = options;
    const status = io.of(RC);
    // Firmware can only set the three ready bits, and only clear EP2_W.
    status.accept = (value) => (value | (status.value & ALL_READY)) & (status.value | ~RC.EP2_W.mask);
  }

  reset(): void {
    Object.assign(this.state, { device: defaultDeviceState(), owner: 'firmware', reply: [], isRead: false });
    this.io.put(RC, false);
    this.io.put(IOCA.REMOTE_WAKEUP, false);
  }

  setup(payload: readonly number[]): Packet {
    const { state, io } = this;
    const request = parseRequest(payload);
    this.fifos.receive(0, payload);
    io.put(RC.STALL, false);
    io.put(RC.EP0_R, false);
    state.device.toggles[0] = 1;
    state.device.nextAddress = state.device.address;
    state.isRead = isRead(request);
    if (isForHardware(request)) {
      const reply = answer(request, state.device, this.addresses);
      state.owner = reply ? 'hardware' : 'stalled';
      state.reply = reply?.slice(0, request.length) ?? [];
      this.io.put(IOCA.REMOTE_WAKEUP, state.device.remoteWakeup);
    } else {
      state.owner = 'firmware';
      io.put(RC.EP0_W, true);
      this.interrupts.raise(RF.EP0_IF);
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
    if (!this.io.has(READY[endpoint])) return NAK;
    return dataPacket(toggle, this.fifos.contents(endpoint).slice(0, this.packetSize(endpoint)));
  }

  /** The host took the packet that `in` gave. */
  acknowledged(endpoint: number): void {
    const { state } = this;
    state.device.toggles[endpoint] ^= 1;
    if (endpoint !== 0 || state.owner === 'firmware') return this.io.put(READY[endpoint], false);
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
    this.io.put(endpoint === 0 ? RC.EP0_W : RC.EP2_W, true);
    return ACK;
  }

  isFull(endpoint: number): boolean {
    return this.io.has(endpoint === 0 ? RC.EP0_W : RC.EP2_W);
  }

  private serves(address: number): boolean {
    return this.state.device.configuration !== 0 && this.addresses.includes(address);
  }

  private isStalled(endpoint: number): boolean {
    if (endpoint !== 0) return this.state.device.halted[endpoint];
    return this.state.owner === 'stalled' || this.io.has(RC.STALL);
  }

  private packetSize(endpoint: number): number {
    return endpoint === 2 ? Number(this.options.ep2Size) : MAX_PAYLOAD;
  }
}
