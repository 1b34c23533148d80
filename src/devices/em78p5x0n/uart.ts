import type { IoRegisters } from '../../sim/io-registers.js';
import type { PinDrive } from '../../sim/peripherals/ports.js';
import { type ClockName, ClockTimer, type Span } from './clocks.js';
import { RX, TX } from './pins.js';
import { IMR, ISR, URC, URC2, URRD, URS, URTD } from './registers.js';
import type { Wiring } from './wiring.js';

const SAMPLES_IN_BIT = 16;
/** The three in the middle of a bit vote. */
const [FIRST_VOTE, VOTES] = [7, 3];
const FASTEST_DIVIDER = 13;
/** Values of BRATE and of UMODE. */
const BY_TIMER = 6;
const NINE_BITS = 2;
const ERRORS = URS.PRERR.mask | URS.OVERR.mask | URS.FMERR.mask;

/** A character on its way: its bits with the start bit lowest, how many have passed, and how long each takes. */
interface Character {
  bits: number;
  done: number;
  length: number;
  clock: ClockName;
  periods: number;
}

const noCharacter = (): Character => ({ bits: 0, done: 0, length: 0, clock: 'system', periods: 0 });

export class Uart {
  private readonly state = {
    sent: noCharacter(),
    received: noCharacter(),
    isWaiting: false,
    votes: 0,
    marks: 0,
  };
  private readonly io: IoRegisters;
  private readonly sender: ClockTimer;
  private readonly receiver: ClockTimer;
  private readonly pins: Record<'rx' | 'tx', (drive: PinDrive) => void>;

  constructor(
    private readonly wiring: Wiring,
    private readonly timerRate: () => Span | undefined,
  ) {
    const { cpu, clocks, ports } = wiring;
    const { io, circuit } = cpu;
    const state = circuit.store.keep('uart', this.state);
    this.io = io;
    this.pins = { rx: ports.borrow(RX), tx: ports.borrow(TX) };
    this.sender = new ClockTimer(clocks, 'uart-send', () => this.sendNext());
    this.receiver = new ClockTimer(clocks, 'uart-receive', () => this.sample());

    io.of(URTD).written.listen(() => {
      if (state.isWaiting && this.sender.isSet)
        cpu.warn('serial-busy', 'URTD was written before the UART had taken the character in it');
      state.isWaiting = true;
      io.put(URC.UTBE, false);
      this.send();
    });
    io.onChange([URC.TXE, URC2.UARTE], () => {
      if (io.has(URC.TXE)) io.put(URC.UTBE, false);
      if (!this.isSending) this.sender.cancel();
      this.send();
    });
    io.onChange([URS.RXE, URC2.UARTE], () => {
      if (io.has(URS.RXE)) io.put(URS.URBF, false);
      this.receiver.cancel();
    });
    io.onChange([URC.TXE, URC2], () => this.show());
    const [status, data] = [io.of(URS), io.of(URRD)];
    status.accept = (value) => value & (status.value | ~ERRORS);
    data.read = () => {
      io.put(URS.URBF, false);
      return data.value;
    };
    circuit.nets.watch([RX], () => {
      if (this.isReceiving && !this.isMark && !this.receiver.isSet) this.receive();
    });
  }

  get wakesFromIdle(): boolean {
    const clock = this.io.get(URC.BRATE) === BY_TIMER ? this.timerRate()?.clock : 'system';
    const isBusy = this.isReceiving || this.sender.isSet;
    return isBusy && this.io.has(IMR.URTIE) && clock !== undefined && this.wiring.clocks.runsInIdle(clock);
  }

  reset(): void {
    this.state.isWaiting = false;
    this.sender.cancel();
    this.receiver.cancel();
  }

  private get isSending(): boolean {
    return this.io.has(URC2.UARTE) && this.io.has(URC.TXE);
  }

  private get isReceiving(): boolean {
    return this.io.has(URC2.UARTE) && this.io.has(URS.RXE);
  }

  private get isMark(): boolean {
    return this.wiring.cpu.circuit.nets.isHigh(RX) !== this.io.has(URC2.UINVEN);
  }

  private get dataBits(): number {
    return 7 + this.io.get(URC.UMODE);
  }

  private get hasParity(): boolean {
    return this.io.has(URS.PRE) && this.io.get(URC.UMODE) < NINE_BITS;
  }

  private parityOf(data: number): number {
    let parity = Number(!this.io.has(URS.EVEN));
    for (let rest = data; rest !== 0; rest >>= 1) parity ^= rest & 1;
    return parity;
  }

  /** Warns instead if the settings give none. */
  private newCharacter(): Character | undefined {
    const { io } = this;
    const { cpu } = this.wiring;
    const rate = io.get(URC.BRATE);
    if (rate > BY_TIMER || io.get(URC.UMODE) > NINE_BITS)
      return void cpu.warn(
        'reserved-setting',
        `the UART does nothing, since ${rate > BY_TIMER ? 'BRATE is 7' : 'UMODE is 3'}`,
        'UART',
      );
    const sample: Span | undefined =
      rate === BY_TIMER ? this.timerRate() : { clock: 'system', periods: FASTEST_DIVIDER << rate };
    if (!sample)
      return void cpu.warn(
        'missing-clock',
        'the UART is clocked by timer 1, which is not running as its rate generator',
        'UART',
      );
    const length = this.dataBits + Number(this.hasParity) + 2;
    return { bits: 0, done: 0, length, clock: sample.clock, periods: sample.periods * SAMPLES_IN_BIT };
  }

  private send(): void {
    const { io, state, dataBits } = this;
    const sent = state.isWaiting && this.isSending && !this.sender.isSet && this.newCharacter();
    if (!sent) return;
    const data = ((io.get(URC.URTD8) << 8) | io.get(URTD)) & ((1 << dataBits) - 1);
    const parity = this.hasParity ? this.parityOf(data) << dataBits : 0;
    sent.bits = ((data | parity) << 1) | (1 << (sent.length - 1));
    Object.assign(state, { sent, isWaiting: false });
    this.sender.after(sent.clock, sent.periods);
    this.show();
  }

  private sendNext(): void {
    const { sent, isWaiting } = this.state;
    if (++sent.done < sent.length) {
      this.sender.after(sent.clock, sent.periods);
      return this.show();
    }
    this.io.put(URC.UTBE, !isWaiting);
    this.send();
    this.wiring.raise(ISR.URTIF, IMR.URTIE);
  }

  private show(): void {
    const { io, pins } = this;
    const { bits, done } = this.state.sent;
    const isMark = !this.sender.isSet || ((bits >> done) & 1) === 1;
    const isOn = io.has(URC2.UARTE);
    pins.rx(isOn ? 'released' : 'port');
    pins.tx(!isOn ? 'port' : isMark !== io.has(URC2.UINVEN) ? 'high' : 'low');
  }

  private receive(): void {
    const received = this.newCharacter();
    if (!received) return;
    Object.assign(this.state, { received, votes: 0, marks: 0 });
    this.sampleAfter(FIRST_VOTE);
  }

  private sampleAfter(samples: number): void {
    const { clock, periods } = this.state.received;
    this.receiver.after(clock, (samples * periods) / SAMPLES_IN_BIT);
  }

  private sample(): void {
    const { io, dataBits, state } = this;
    const { received } = state;
    state.marks += Number(this.isMark);
    if (++state.votes < VOTES) return this.sampleAfter(1);
    const isMark = state.marks > VOTES / 2;
    state.votes = state.marks = 0;
    if (received.done === 0 && isMark) return;
    received.bits |= Number(isMark) << received.done;
    if (++received.done < received.length) return this.sampleAfter(SAMPLES_IN_BIT - VOTES + 1);

    const data = (received.bits >> 1) & ((1 << dataBits) - 1);
    if (!isMark) io.put(URS.FMERR, true);
    if (this.hasParity && ((received.bits >> (dataBits + 1)) & 1) !== this.parityOf(data))
      io.put(URS.PRERR, true);
    if (io.has(URS.URBF)) io.put(URS.OVERR, true);
    io.of(URRD).value = data;
    io.put(URS.URRD8, data > 0xff);
    io.put(URS.URBF, true);
    this.wiring.raise(ISR.URTIF, IMR.URTIE);
  }
}
