import { MICROSECOND } from '../../base/time.js';
import type { Socket } from '../part.js';

export const Register = {
  power: 0x00,
  channel: 0x02,
  test: 0x07,
  lock: 0x0e,
  lockDetect: 0x2e,
  mode: 0x40,
  pipes: 0x41,
  rate: 0x42,
  format: 0x43,
  length: 0x44,
  capacity: 0x45,
  delays: 0x46,
  retries: 0x47,
  firstBackoff: 0x48,
  ackTimeout: 0x49,
  rssiThreshold: 0x4a,
  rssi: 0x4b,
  turnaround: 0x4c,
  reset: 0x4d,
  clock: 0x4e,
  lostCount: 0x4f,
  address: 0x50,
  retryBackoff: 0x58,
  fifo: 0x7f,
} as const;

export const FIFO_BYTES = 64;
export const LAST_CHANNEL = 83;
const REGISTER_COUNT = 0x59;
const MOST_LOST = 31;
/** For each pipe, the registers of its address's high and low byte. */
const PIPES = [[0x51, 0x50], ...[0x52, 0x54, 0x55, 0x56, 0x57].map((low) => [0x53, low])];

/** Only those that the model or firmware can see. The captures show that the FIFO's capacity starts at 0. */
const DEFAULTS: Partial<Record<number, number>> = {
  [Register.power]: 0xe5,
  [Register.test]: 0x38,
  [Register.lock]: 0x91,
  [Register.lockDetect]: 0x03,
  [Register.mode]: 0x5c,
  [Register.pipes]: 0x80,
  [Register.rate]: 0x98,
  [Register.format]: 0xc4,
  [Register.length]: 0x08,
  [Register.delays]: 0x09,
  [Register.retries]: 0x11,
  [Register.firstBackoff]: 0x01,
  [Register.ackTimeout]: 0x8a,
  [Register.rssiThreshold]: 0x27,
  [Register.turnaround]: 0x06,
  [Register.clock]: 0x02,
};

/** The radio's registers, and what their fields mean. Times are in ticks. */
export class Registers {
  readonly values = new Uint8Array(REGISTER_COUNT);

  constructor(socket: Socket) {
    socket.state('registers', { values: this.values });
    this.clear();
  }

  clear(): void {
    this.values.set(this.values.map((_, address) => DEFAULTS[address] ?? 0));
  }

  /** Those of the transceiver, below 0x40, cannot be read. */
  read(address: number): number {
    return address >= Register.mode && address < REGISTER_COUNT ? this.values[address] : 0;
  }

  isWritable(address: number): boolean {
    if (address >= Register.mode)
      return address < REGISTER_COUNT && address !== Register.rssi && this.isClocked;
    return address < 0x10 || (address >= 0x20 && address <= 0x33 && !this.bit(Register.lock, 7));
  }

  get isClocked(): boolean {
    return this.bit(Register.power, 7) && !this.isIdle;
  }

  get isBuffered(): boolean {
    return this.bit(Register.power, 6);
  }

  /** The registers then outlast a low enable pin. */
  get isIdle(): boolean {
    return !this.bit(Register.power, 0);
  }

  /** ELAN's set-up passes through direct mode with only the synthesizer on, which sends and receives nothing. */
  get usesDirectMode(): boolean {
    if (this.isBuffered || !this.isClocked) return false;
    return this.field(Register.power, 3, 2) !== 0 || (this.role !== 'none' && !this.bit(Register.power, 1));
  }

  get role(): 'receiver' | 'transmitter' | 'none' {
    const bits = this.field(Register.mode, 0, 2);
    return bits === 1 ? 'receiver' : bits === 2 ? 'transmitter' : 'none';
  }

  /** Above 127, the synthesizer is tuned by hand. */
  get channel(): number {
    return this.values[Register.channel];
  }

  get hasPacketId(): boolean {
    return this.bit(Register.mode, 7);
  }

  get isBurst(): boolean {
    return this.bit(Register.mode, 6);
  }

  get skipsSettling(): boolean {
    return this.bit(Register.mode, 5);
  }

  get sensesCarrier(): boolean {
    return !this.bit(Register.mode, 4) && this.field(Register.rssiThreshold, 0, 6) !== 63;
  }

  get sendsAck(): boolean {
    return this.bit(Register.mode, 3);
  }

  get needsAck(): boolean {
    return this.bit(Register.mode, 2);
  }

  get showsLock(): boolean {
    return this.bit(Register.test, 6) && this.bit(Register.lockDetect, 5);
  }

  get addressBytes(): number {
    return this.field(Register.rate, 6, 2);
  }

  /** The highest byte first. Pipe 0 has the address that the radio sends with. */
  address(pipe = 0): number[] {
    return PIPES[pipe].slice(this.addressBytes === 1 ? 1 : 0).map((register) => this.values[register]);
  }

  get openPipes(): number[] {
    return [...PIPES.keys()].filter((pipe) => this.bit(Register.pipes, pipe));
  }

  get bitTicks(): number {
    const megahertz = this.field(Register.clock, 0, 2) === 1 ? 16 : 24;
    return (Math.max(this.field(Register.rate, 0, 6), 1) * MICROSECOND) / megahertz;
  }

  /** The data sheet has two clocks, and rates from 1 to 1.6 Mbit/s. */
  get hasKnownRate(): boolean {
    const megabits = MICROSECOND / this.bitTicks;
    return [1, 2].includes(this.field(Register.clock, 0, 2)) && megabits >= 1 && megabits <= 1.6;
  }

  /** After so many equal bits, the radio puts in one of the other kind. */
  get longestRun(): number {
    return this.bit(Register.format, 7) ? 4 : 8;
  }

  get checksumBytes(): number {
    return [0, 1, 2, 4][this.field(Register.format, 5, 2)];
  }

  get syncBytes(): number {
    return this.field(Register.format, 0, 5);
  }

  get payloadBytes(): number {
    return Math.min(Math.max(this.field(Register.length, 0, 7), 1), FIFO_BYTES);
  }

  /** In packets. */
  get capacity(): number {
    return this.field(Register.capacity, 4, 4);
  }

  get fitsFifo(): boolean {
    const length = this.field(Register.length, 0, 7);
    return length > 0 && length * this.capacity <= FIFO_BYTES;
  }

  get settlingTime(): number {
    return (100 + 20 * this.field(Register.delays, 0, 3)) * MICROSECOND;
  }

  get amplifierTime(): number {
    return (10 + 5 * this.field(Register.delays, 3, 3)) * MICROSECOND;
  }

  /** From sending to receiving, or back. */
  get turnaroundTime(): number {
    return 10 * this.field(Register.turnaround, 0, 4) * MICROSECOND;
  }

  get retries(): number {
    return this.field(Register.retries, 4, 4);
  }

  /** The time that a register gives in slots. */
  slots(register: number): number {
    return this.values[register] * this.field(Register.retries, 0, 4) * 10 * MICROSECOND;
  }

  countLostPacket(): void {
    this.values[Register.lostCount] = Math.min(this.field(Register.lostCount, 3, 5) + 1, MOST_LOST) << 3;
  }

  private bit(register: number, bit: number): boolean {
    return this.field(register, bit, 1) === 1;
  }

  private field(register: number, lowest: number, width: number): number {
    return (this.values[register] >> lowest) & ((1 << width) - 1);
  }
}
