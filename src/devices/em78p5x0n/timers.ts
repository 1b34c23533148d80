import { BYTE } from '../../isa/core.js';
import type { Register } from '../../isa/registers.js';
import type { IoRegisters } from '../../sim/io-registers.js';
import type { PinDrive } from '../../sim/peripherals/ports.js';
import type { Span } from './clocks.js';
import { type CounterSetting, DownCounter, type Ending } from './down-counter.js';
import { PWM2, T1CAP, T1OUT } from './pins.js';
import { IMR, ISR, T1CR, T1PD, T1TD, T2CR, T2PD, T2TD, TSR } from './registers.js';
import type { Wiring } from './wiring.js';

const MODES_1 = ['timer', 'toggle', 'capture', 'capture', 'rate', 'pwm', 'pwm', 'pwm'] as const;
const MODES_2 = ['timer', 'rate', 'pwm', 'pwm'] as const;
const CLOCKS_1 = ['main', 'sub', 'pin', 'pin'] as const;
const CAPTURE_ON_RISE = 2;

/** Whether the end of a turn, or of the duty, asks for an interrupt in PWM mode. */
function pwmInterrupts(io: IoRegisters, what: Ending): boolean {
  return what === 'both' || io.get(T1CR.TIS) !== (what === 'turn' ? 1 : 0);
}

function turnOf({ isRunning, setting }: DownCounter): Span | undefined {
  return isRunning ? { clock: setting.clock, periods: (setting.reload + 1) * setting.prescale } : undefined;
}

/** With T1MOD it has 16 bits, and timer 2's registers hold the low bytes. */
export class Timer1 {
  /** In capture mode: T1PD was not read yet, and a one-shot has had its first edge. */
  private readonly state = { isUnread: false, hasBegun: false, isPwmHigh: false };
  private readonly counter: DownCounter;
  private readonly io: IoRegisters;
  private readonly output: (drive: PinDrive) => void;

  constructor(private readonly wiring: Wiring) {
    const { cpu, ports, clocks } = wiring;
    const io = (this.io = cpu.io);
    cpu.circuit.store.keep('timer1-mode', this.state);
    this.counter = new DownCounter(clocks, 'timer1', 'timer 1', (what) => this.ended(what));
    this.output = ports.borrow(T1OUT);
    const period = io.of(T1PD);
    period.peek = () =>
      io.has(TSR.TRCB) ? (this.counter.count >> (io.has(TSR.T1MOD) ? 8 : 0)) & BYTE : period.value;
    period.read = () => {
      this.state.isUnread = false;
      return period.peek();
    };
    io.onChange([T1CR, TSR, T1PD, T1TD, T2PD, T2TD, IMR.T1IE], () => this.update());
    cpu.circuit.nets.watch([T1CAP], (_, high) => this.capture(high));
  }

  get count(): number {
    return this.counter.count;
  }

  /** One turn, while it runs as the UART's rate generator. */
  get rate(): Span | undefined {
    return this.mode === 'rate' ? turnOf(this.counter) : undefined;
  }

  get wakesFromIdle(): boolean {
    const { isRunning, setting } = this.counter;
    const canEnd =
      this.mode === 'capture' || (this.mode !== 'rate' && this.wiring.clocks.runsInIdle(setting.clock));
    return isRunning && canEnd && this.io.has(IMR.T1IE);
  }

  reset(): void {
    this.counter.stop(0);
  }

  private get mode(): (typeof MODES_1)[number] {
    return MODES_1[this.io.get(T1CR.T1MS)];
  }

  private get setting(): CounterSetting {
    const { io, mode } = this;
    const isWide = io.has(TSR.T1MOD);
    const wide = (high: Register, low: Register): number =>
      isWide ? (io.get(high) << 8) | io.get(low) : io.get(high);
    return {
      clock: CLOCKS_1[io.get(TSR.T1CSS)],
      prescale: 2 << io.get(T1CR.T1P),
      reload: mode === 'capture' ? (isWide ? 0xffff : BYTE) : wide(T1PD, T2PD),
      duty: mode === 'pwm' ? wide(T1TD, T2TD) : -1,
      isHeard: mode === 'timer' ? io.has(IMR.T1IE) || io.has(TSR.T1OMS) : mode !== 'rate',
    };
  }

  private update(): void {
    const { counter, setting } = this;
    if (!this.io.has(TSR.T1S)) counter.stop();
    else if (counter.isRunning) counter.change(setting);
    else {
      Object.assign(this.state, { isUnread: false, hasBegun: false, isPwmHigh: true });
      counter.start(setting);
    }
    this.show();
  }

  private show(): void {
    const { mode } = this;
    if (mode === 'toggle') this.output(this.io.has(TSR.T1OC) ? 'low' : 'high');
    else if (mode === 'pwm') this.output(this.counter.isRunning && this.state.isPwmHigh ? 'high' : 'low');
    else this.output('port');
  }

  private ended(what: Ending): void {
    const { io, mode, state } = this;
    if (mode === 'capture') {
      if (!state.isUnread) this.captured(0);
      return;
    }
    if (mode === 'toggle') io.put(TSR.T1OC, !io.has(TSR.T1OC));
    else if (what !== 'duty' && io.has(TSR.T1OMS)) this.finish();
    state.isPwmHigh = what !== 'duty';
    this.show();
    if (mode !== 'pwm' || pwmInterrupts(io, what)) this.interrupt();
  }

  private capture(high: boolean): void {
    const { io, counter, state } = this;
    if (!counter.isRunning || this.mode !== 'capture' || state.isUnread) return;
    const { count } = counter;
    if (high !== (io.get(T1CR.T1MS) === CAPTURE_ON_RISE)) return this.store(count, T1TD, T2TD);
    counter.start(this.setting);
    if (state.hasBegun || !io.has(TSR.T1OMS)) this.captured(count);
    state.hasBegun = true;
  }

  private captured(count: number): void {
    this.store(count, T1PD, T2PD);
    this.state.isUnread = true;
    if (this.io.has(TSR.T1OMS)) this.finish();
    this.interrupt();
  }

  private store(count: number, high: Register, low: Register): void {
    const isWide = this.io.has(TSR.T1MOD);
    this.io.of(high).value = isWide ? count >> 8 : count;
    if (isWide) this.io.of(low).value = count;
  }

  private finish(): void {
    this.counter.stop(0);
    this.io.put(TSR.T1S, false);
  }

  private interrupt(): void {
    if (this.io.has(IMR.T1IE)) this.wiring.raise(ISR.T1IF, IMR.T1IE);
  }
}

export class Timer2 {
  private readonly counter: DownCounter;
  private readonly io: IoRegisters;
  private readonly output: (drive: PinDrive) => void;

  constructor(
    private readonly wiring: Wiring,
    timer1: Timer1,
  ) {
    const io = (this.io = wiring.cpu.io);
    this.output = wiring.ports.borrow(PWM2);
    this.counter = new DownCounter(wiring.clocks, 'timer2', 'timer 2', (what) => {
      const isPwm = this.mode === 'pwm';
      if (isPwm) this.output(what === 'duty' ? 'low' : 'high');
      if (io.has(T2CR.T2IE) && (!isPwm || pwmInterrupts(io, what))) wiring.raise(T2CR.T2IF, T2CR.T2IE);
    });
    const period = io.of(T2PD);
    period.peek = () =>
      io.has(TSR.TRCB) ? (io.has(TSR.T1MOD) ? timer1 : this.counter).count & BYTE : period.value;
    io.onChange([T2CR.T2P, T2CR.T2MS, T2CR.T2S, T2CR.T2IE, TSR.T2CSS, TSR.T1MOD, T2PD, T2TD], () =>
      this.update(),
    );
  }

  /** One turn, while it runs as the SPI's rate generator. */
  get rate(): Span | undefined {
    return this.mode === 'rate' ? turnOf(this.counter) : undefined;
  }

  get wakesFromIdle(): boolean {
    const { isRunning, setting } = this.counter;
    return (
      isRunning &&
      this.mode !== 'rate' &&
      this.io.has(T2CR.T2IE) &&
      this.wiring.clocks.runsInIdle(setting.clock)
    );
  }

  reset(): void {
    this.counter.stop(0);
  }

  private get mode(): (typeof MODES_2)[number] {
    return MODES_2[this.io.get(T2CR.T2MS)];
  }

  private update(): void {
    const { io, mode, counter } = this;
    const isOwn = !io.has(TSR.T1MOD);
    const setting: CounterSetting = {
      clock: io.has(TSR.T2CSS) ? 'sub' : 'main',
      prescale: 2 << io.get(T2CR.T2P),
      reload: io.get(T2PD),
      duty: mode === 'pwm' ? io.get(T2TD) : -1,
      isHeard: mode === 'pwm' || (mode === 'timer' && io.has(T2CR.T2IE)),
    };
    const { isRunning: wasRunning } = counter;
    if (!isOwn || !io.has(T2CR.T2S)) counter.stop();
    else if (wasRunning) counter.change(setting);
    else counter.start(setting);
    if (mode !== 'pwm' || !isOwn) this.output('port');
    else if (!counter.isRunning) this.output('low');
    else if (!wasRunning) this.output('high');
  }
}
