import { bitOf } from '../../../isa/registers.js';
import { MAX_PAYLOAD } from '../../../protocols/usb/packet.js';
import type { Cpu } from '../../../sim/cpu/cpu.js';
import type { IoRegister } from '../../../sim/io-registers.js';
import { RD, RE } from '../registers.js';

interface Fifo {
  bytes: number[];
  count: number;
  pointer: number;
}

const BOOKKEEPING = bitOf(RD, 4);
const emptyFifos = (): Fifo[] =>
  [0, 1, 2].map(() => ({ bytes: Array<number>(MAX_PAYLOAD).fill(0), count: 0, pointer: 0 }));

/** The three endpoint buffers, and firmware's window on them: RD and RE. */
export class Fifos {
  /** `ep0InUse`: the controller is moving a packet to or from FIFO 0. */
  readonly state = { fifos: emptyFifos(), ep0InUse: false };
  private readonly address: IoRegister;

  constructor(private readonly cpu: Cpu) {
    cpu.circuit.store.keep('usb-fifos', this.state);
    this.address = cpu.io.of(RD);
    const data = cpu.io.of(RE);
    data.peek = () => this.peek();
    data.read = () => {
      const value = this.peek();
      const fifo = this.touch();
      if (fifo && !this.cpu.io.has(BOOKKEEPING)) this.advance(fifo);
      return value;
    };
    data.accept = (value) => {
      this.write(value);
      return 0;
    };
  }

  powerOn(): void {
    this.state.fifos = emptyFifos();
  }

  /** What an IN packet carries. */
  contents(endpoint: number): number[] {
    const { bytes, count } = this.state.fifos[endpoint];
    return bytes.slice(0, count);
  }

  receive(endpoint: number, payload: readonly number[]): void {
    const fifo = this.state.fifos[endpoint];
    fifo.bytes.splice(0, payload.length, ...payload);
    fifo.count = payload.length;
    fifo.pointer = 0;
  }

  private get selected(): Fifo | undefined {
    return this.state.fifos[this.address.value & ~BOOKKEEPING.mask];
  }

  private peek(): number {
    const fifo = this.selected;
    if (!fifo) return 0;
    return this.cpu.io.has(BOOKKEEPING)
      ? (fifo.count << 4) | fifo.pointer
      : fifo.bytes[fifo.pointer % MAX_PAYLOAD];
  }

  private write(value: number): void {
    const fifo = this.touch();
    if (!fifo) return;
    if (this.cpu.io.has(BOOKKEEPING)) {
      fifo.count = Math.min(value >> 4, MAX_PAYLOAD);
      fifo.pointer = value & 15;
    } else {
      fifo.bytes[fifo.pointer % MAX_PAYLOAD] = value;
      fifo.count = Math.min(fifo.count + 1, MAX_PAYLOAD);
      this.advance(fifo);
    }
  }

  private touch(): Fifo | undefined {
    const fifo = this.selected;
    if (this.state.ep0InUse && fifo === this.state.fifos[0]) {
      this.cpu.warn(
        'usb-fifo-busy',
        'FIFO 0 is touched while the controller uses it; wait for EP0_BUSY to clear',
      );
    }
    return fifo;
  }

  private advance(fifo: Fifo): void {
    if (fifo.pointer >= MAX_PAYLOAD) {
      this.cpu.warn('usb-fifo-overrun', `FIFO ${this.address.value} holds 8 bytes, so its pointer wrapped`);
    }
    fifo.pointer = (fifo.pointer % MAX_PAYLOAD) + 1;
  }
}
