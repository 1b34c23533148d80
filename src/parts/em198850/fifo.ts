import type { Socket } from '../part.js';
import { FIFO_BYTES, type Registers } from './registers.js';

const EMPTY = { first: 0, count: 0, written: 0, read: 0 };

/** One ring of packets serves both ways: the captures show a received packet being sent when the role changes. */
export class Fifo {
  private readonly state: {
    memory: Uint8Array;
    /** Where the oldest packet starts. */
    first: number;
    /** Whole packets. */
    count: number;
    /** The bytes of a packet that have crossed the SPI bus so far. */
    written: number;
    read: number;
  };

  constructor(
    socket: Socket,
    private readonly registers: Registers,
  ) {
    this.state = socket.state('fifo', { memory: new Uint8Array(FIFO_BYTES), ...EMPTY });
  }

  get isEmpty(): boolean {
    return this.state.count === 0;
  }

  get isFull(): boolean {
    return this.state.count >= this.registers.capacity;
  }

  /** Some bytes of a packet have crossed the bus in this direction, but not all. */
  isMidPacket(isRead: boolean): boolean {
    return (isRead ? this.state.read : this.state.written) > 0;
  }

  get oldest(): number[] {
    return Array.from({ length: this.registers.payloadBytes }, (_, index) => this.byteAt(index));
  }

  /** Of the packet that is being read. */
  get unreadBytes(): number {
    return Math.max(this.registers.payloadBytes - this.state.read, 1);
  }

  get nextByte(): number {
    return this.byteAt(this.state.read);
  }

  get lastByte(): number {
    return this.byteAt(this.registers.payloadBytes - 1);
  }

  clear(): void {
    Object.assign(this.state, EMPTY);
  }

  /** Gives whether the byte completes a packet. */
  write(byte: number): boolean {
    const { state } = this;
    const { payloadBytes } = this.registers;
    state.memory[(state.first + state.count * payloadBytes + state.written++) % FIFO_BYTES] = byte;
    if (state.written < payloadBytes) return false;
    state.written = 0;
    state.count++;
    return true;
  }

  add(payload: readonly number[]): void {
    this.state.written = 0;
    for (const byte of payload) this.write(byte);
  }

  /** Goes on to the packet's next byte, and from its last to its first. */
  advance(): void {
    this.state.read = this.unreadBytes > 1 ? this.state.read + 1 : 0;
  }

  dropOldest(): void {
    const { state } = this;
    state.first = (state.first + this.registers.payloadBytes) % FIFO_BYTES;
    state.count--;
  }

  private byteAt(index: number): number {
    return this.state.memory[(this.state.first + index) % FIFO_BYTES];
  }
}
