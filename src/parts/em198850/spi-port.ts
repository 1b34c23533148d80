import type { Pin } from '../../isa/pins.js';
import type { NetDriver } from '../../sim/circuit/nets.js';
import { ShiftRegister } from '../../sim/circuit/shift-register.js';
import { REGULATOR_VOLTS } from '../../sim/circuit/voltage.js';
import type { Socket } from '../part.js';
import type { Fifo } from './fifo.js';
import { Register, type Registers } from './registers.js';
import { warn } from './warn.js';

const READ = 0x80;
/** In the captures, a packet leaves the FIFO at this bit of the last byte but one. */
const RELEASE_BIT = 5;

/** What the bus needs of the radio. */
export interface SpiTarget {
  readonly isSupplied: boolean;
  readonly isPowered: boolean;
  read(register: number): number;
  write(register: number, value: number): void;
  packetWritten(): void;
  packetRead(): void;
}

/** `over`: the frame has had all that it takes. */
type Step = 'ignoring' | 'command' | 'register' | 'fifo' | 'over';

/** The radio's SPI slave. A frame is a command and one byte, or in burst mode a command and one packet. */
export class SpiPort {
  private readonly state: {
    step: Step;
    command: number;
    /** The byte that is going out, if any. */
    outgoing: number | null;
    /** The last byte of a packet that is about to leave the FIFO, or has left. */
    held: number | null;
    shift: number;
    bits: number;
  };
  private readonly miso: NetDriver;
  private readonly shifter: ShiftRegister;

  constructor(
    private readonly socket: Socket,
    { select, clock, mosi, miso }: Record<'select' | 'clock' | 'mosi' | 'miso', Pin>,
    private readonly registers: Registers,
    private readonly fifo: Fifo,
    private readonly target: SpiTarget,
  ) {
    this.state = socket.state('spi', {
      step: 'ignoring',
      command: 0,
      outgoing: null,
      held: null,
      shift: 0,
      bits: 0,
    });
    this.miso = socket.driver(miso);
    this.shifter = new ShiftRegister(socket.circuit, {
      ...{ select, clock, input: mosi },
      show: (bit) => this.miso.set(bit * REGULATOR_VOLTS, 0),
      received: (byte) => this.receive(byte),
      reachedMark: () => {
        this.state.held = fifo.lastByte;
        target.packetRead();
      },
    });
    socket.watch(select, (high) => {
      if (high) this.warnOfShortBurst();
      this.select(!high);
    });
    const { saving, restored } = socket.circuit.store;
    saving.listen(() => Object.assign(this.state, this.shifter.state));
    restored.listen(() => {
      this.shifter.restart(this.state.bits, this.state.shift);
      this.send(this.state.outgoing);
    });
  }

  /** Ends any frame, and may begin one. */
  select(isSelected: boolean): void {
    const { state } = this;
    state.step = isSelected && this.target.isPowered ? 'command' : 'ignoring';
    state.held = null;
    this.shifter.restart();
    this.send(null);
    if (state.step === 'command') this.miso.set(0, 0);
    else this.miso.release();
  }

  private warnOfShortBurst(): void {
    const { step, command } = this.state;
    const isRead = command >= READ;
    if (step !== 'fifo' || !this.registers.isBurst || !this.fifo.isMidPacket(isRead)) return;
    // A chip that loses its supply lets go of the pin before the radio hears of it.
    if (!this.target.isSupplied) return;
    warn(
      this.socket,
      'use',
      `had a burst frame end before a whole packet was ${isRead ? 'read' : 'written'}`,
    );
  }

  private receive(byte: number): void {
    const { state } = this;
    const isRead = state.command >= READ;
    if (state.step === 'command') this.begin(byte);
    else if (state.step === 'fifo') return isRead ? this.readOn() : this.writeFifo(byte);
    else if (state.step === 'register') {
      this.finish();
      if (!isRead) this.target.write(state.command, byte);
    } else if (state.step === 'over')
      warn(
        this.socket,
        'use',
        'ignored bytes past the end of an SPI frame, which is one register or one packet',
      );
  }

  private begin(command: number): void {
    const { state, fifo } = this;
    const register = command & ~READ;
    state.command = command;
    state.step = register === Register.fifo ? 'fifo' : 'register';
    if (command < READ) return;
    if (state.step === 'register') return this.send(this.target.read(register));
    if (fifo.isEmpty) warn(this.socket, 'use', 'had its FIFO read while it held no packet');
    this.send(fifo.nextByte);
    if (fifo.unreadBytes === 1) this.target.packetRead();
  }

  private readOn(): void {
    const { state, fifo } = this;
    const wasLast = fifo.unreadBytes === 1;
    fifo.advance();
    if (wasLast || !this.registers.isBurst) this.finish();
    else this.send(state.held ?? fifo.nextByte);
  }

  private writeFifo(byte: number): void {
    const { fifo, registers } = this;
    if (fifo.isFull || !registers.isClocked) {
      this.state.step = 'ignoring';
      return warn(
        this.socket,
        'use',
        `ignored a write to its FIFO, ${registers.isClocked ? 'which was full' : 'since its clock was off'}`,
      );
    }
    const isWhole = fifo.write(byte);
    if (isWhole || !registers.isBurst) this.finish();
    if (isWhole) this.target.packetWritten();
  }

  private finish(): void {
    this.state.step = 'over';
    if (this.state.outgoing !== null) this.send(0);
  }

  private send(byte: number | null): void {
    const { state, shifter } = this;
    state.outgoing = byte;
    if (byte !== null) shifter.send(byte);
    const readsBurst = state.step === 'fifo' && state.command >= READ && this.registers.isBurst;
    shifter.mark(readsBurst && this.fifo.unreadBytes === 2 ? RELEASE_BIT : undefined);
  }
}
