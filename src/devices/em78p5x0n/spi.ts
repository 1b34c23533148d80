import type { Shifter, Watch } from '../../sim/circuit/net-watchers.js';
import { has, type Nets } from '../../sim/circuit/nets.js';
import type { IoRegister, IoRegisters } from '../../sim/io-registers.js';
import type { PinDrive } from '../../sim/peripherals/ports.js';
import { type ClockName, ClockTimer, type Span } from './clocks.js';
import { SCK, SI, SO, SS } from './pins.js';
import { IMR, ISR, SPIC, SPIR, SPIS, SPIW, TWTCR } from './registers.js';
import type { Wiring } from './wiring.js';

/** Values of SBRS. */
const BY_TIMER = 5;
const SLAVE_WITH_SELECT = 6;
const EDGES = 16;
const IDLE = -1;
const PORT = SCK >> 3;
const [SCK_BIT, SO_BIT] = [SCK, SO].map((pin) => 1 << (pin & 7));

/**
 * Master or slave. Each bit goes out on the clock's first edge, and comes in on its second. A master's edges that
 * nobody would notice are no events: they are made up for at the next that is, or as soon as anything looks.
 */
export class Spi {
  private readonly state = {
    /** The edges so far in this byte. */
    edges: IDLE,
    shift: 0,
    isOutputHigh: true,
    /** A master's half period. */
    clock: 'system' as ClockName,
    periods: 0,
  };
  /** The edges that are left out, the clock's count at the first of them, and the slave that they clock. */
  private readonly quiet = { edges: 0, from: 0, slave: undefined as Shifter | undefined };
  private readonly io: IoRegisters;
  private readonly nets: Nets;
  /** The one thing in which the two chips differ. */
  private readonly endsIdle: boolean;
  private readonly slaveWatch: Watch;
  /** SPIC and SPIS. Every edge looks at them, so they are kept at hand. */
  private readonly control: IoRegister;
  private readonly status: IoRegister;
  private readonly edgeTimer: ClockTimer;
  private readonly doneTimer: ClockTimer;
  private readonly restTimer: ClockTimer;
  private readonly pins: Record<'input' | 'output' | 'clock' | 'select', (drive: PinDrive) => void>;

  constructor(
    private readonly wiring: Wiring,
    private readonly timerRate: () => Span | undefined,
  ) {
    const { cpu, clocks, ports } = wiring;
    const { io, circuit } = cpu;
    const state = circuit.store.keep('spi', this.state);
    this.io = io;
    this.endsIdle = cpu.device.name !== 'EM78P510N';
    this.control = io.of(SPIC);
    this.status = io.of(SPIS);
    this.nets = circuit.nets;
    const [input, output, clock, select] = [SI, SO, SCK, SS].map((pin) => ports.borrow(pin));
    this.pins = { input, output, clock, select };
    this.doneTimer = new ClockTimer(clocks, 'spi-done', () => io.put(SPIC.SSE, false));
    this.edgeTimer = new ClockTimer(clocks, 'spi-edge', (count) => {
      this.makeUp(this.quiet.edges);
      this.edge();
      this.showClock();
      if (state.edges !== IDLE) this.plan(count + state.periods);
    });
    this.restTimer = new ClockTimer(clocks, 'spi-rest', () => this.rest());

    const [control, received, sent] = [io.of(SPIC), io.of(SPIR), io.of(SPIW)];
    const catchUp = (): void => circuit.nets.watchers.catchUp();
    for (const clock of Object.values(clocks.all)) clock.changed.listen(catchUp);
    // The watchdog may now ring among the edges.
    io.of(TWTCR).written.listen(catchUp);
    this.status.accept = (value) => (catchUp(), value);
    control.accept = (value) => {
      catchUp();
      // Only the end of the byte clears SSE, or turning the SPI off.
      return value & SPIC.SPIE.mask ? value | (control.value & SPIC.SSE.mask) : value & ~SPIC.SSE.mask;
    };
    control.written.listen((before) => this.controlled(before ^ control.value));
    io.onChange([SPIS.OD3, SPIS.OD4], () => this.showAll());
    received.read = () => {
      io.put(SPIS.RBF, false);
      return received.value;
    };
    sent.accept = (value) => {
      catchUp();
      if (!io.has(SPIC.SSE) || (this.isSlave && state.edges <= 0)) return value;
      cpu.warn('serial-busy', 'SPIW was written while a byte was being shifted, and ignored it');
      return sent.value;
    };

    this.slaveWatch = circuit.nets.watch([SCK, SS], (pin, high) => this.follow(pin === SS, high));
    circuit.store.restored.listen(() => this.slaveWatch.setActive(this.isSlave));
  }

  get wakesFromIdle(): boolean {
    const canEnd = this.isSlave || this.wiring.clocks.runsInIdle(this.state.clock);
    return this.endsIdle && this.state.edges !== IDLE && canEnd && this.io.has(IMR.SPIIE);
  }

  reset(): void {
    this.slaveWatch.setActive(this.isSlave);
    this.state.edges = IDLE;
    this.edgeTimer.cancel();
    this.doneTimer.cancel();
    this.restTimer.cancel();
  }

  private get isSlave(): boolean {
    return (this.control.value & SPIC.SBRS.mask) >= SLAVE_WITH_SELECT;
  }

  private get isDeselected(): boolean {
    return (this.control.value & SPIC.SBRS.mask) === SLAVE_WITH_SELECT && this.nets.isHigh(SS);
  }

  private controlled(changed: number): void {
    const { io, state } = this;
    if (changed & (SPIC.SPIE.mask | SPIC.SBRS.mask)) this.reset();
    if (changed & ~SPIC.SSE.mask) {
      if (state.edges === IDLE && !this.restTimer.isSet) state.isOutputHigh = !io.has(SPIC.SDOC);
      this.showAll();
    }
    if (io.has(SPIC.SSE) && (state.edges === IDLE || changed & SPIC.SSE.mask)) this.start();
  }

  private start(): void {
    const { io, state } = this;
    // SSE reads 0 just before the last edge, so a byte can begin while that is still due.
    if (state.edges === EDGES - 1 && !this.isSlave) this.edge();
    state.edges = 0;
    this.showClock();
    this.restTimer.cancel();
    if (this.isSlave) return;
    const rate = io.get(SPIC.SBRS);
    const half: Span | undefined =
      rate === BY_TIMER ? this.timerRate() : { clock: 'system', periods: 1 << rate };
    if (!half)
      return this.wiring.cpu.warn(
        'missing-clock',
        'the SPI is clocked by timer 2, which is not running as its rate generator',
      );
    state.clock = half.clock;
    state.periods = half.periods;
    const now = this.wiring.clocks.count(half.clock);
    // The pins lag by one period of the oscillator. One of timer 2's sub-clock would be far longer.
    this.plan(now + half.periods + (half.clock === 'sub' ? 0 : 1));
    this.doneTimer.at(half.clock, now + EDGES * half.periods);
  }

  /** Sets the timer for the first edge that matters, from the one at this count on. */
  private plan(from: number): void {
    const { state, quiet } = this;
    const { cpu, clocks } = this.wiring;
    const clock = clocks.all[state.clock];
    let edges = this.findQuietEdges();
    while (edges > 0 && clock.timeOf(from + (edges - 1) * state.periods) >= cpu.circuit.scheduler.next)
      edges--;
    quiet.edges = edges;
    quiet.from = from;
    this.edgeTimer.at(state.clock, from + edges * state.periods);
    if (edges === 0) return;
    this.nets.watchers.lagging = this.catchUp;
    // A debugger that waits for a level looks between bursts.
    cpu.clock.endBurst();
  }

  private findQuietEdges(): number {
    const { state, quiet } = this;
    const { watchers, shared } = this.nets;
    const { levels } = this.nets.state;
    const isSeen = (shared[PORT] | this.wiring.ports.inputs[PORT]) & (SCK_BIT | SO_BIT);
    if (isSeen || has(watchers.watched, SO) || this.status.value & (SPIS.OD3.mask | SPIS.OD4.mask)) return 0;
    const most = EDGES - 1 - state.edges;
    quiet.slave = undefined;
    if (!has(watchers.watched, SCK)) return most;
    const slave = watchers.shifterOn(SCK);
    if (slave?.input !== SO || !has(watchers.watched, slave.select)) return 0;
    if (has(levels, slave.select)) return most;
    quiet.slave = slave;
    return slave.quietEdges(!has(levels, SCK), most);
  }

  /** Makes up for the edges so far, and makes the next an event. */
  private readonly catchUp = (): void => {
    const { state, quiet } = this;
    const { cpu, clocks } = this.wiring;
    cpu.clock.sync();
    const passed = Math.floor((clocks.count(state.clock) - quiet.from) / state.periods) + 1;
    const edges = Math.max(0, Math.min(passed, quiet.edges));
    this.makeUp(edges);
    this.edgeTimer.at(state.clock, quiet.from + edges * state.periods);
  };

  private makeUp(edges: number): void {
    const { state, quiet } = this;
    const { levels } = this.nets.state;
    this.nets.watchers.lagging = undefined;
    quiet.edges = 0;
    if (edges === 0) return;
    const input = Number(has(levels, SI));
    let isClockHigh = has(levels, SCK);
    for (let edge = 0; edge < edges; edge++) {
      this.shift(input);
      isClockHigh = !isClockHigh;
      if (isClockHigh) quiet.slave?.shiftIn(Number(state.isOutputHigh));
    }
    const shown = (isClockHigh ? SCK_BIT : 0) | (state.isOutputHigh ? SO_BIT : 0);
    this.wiring.ports.setUnheard(PORT, SCK_BIT | SO_BIT, shown);
  }

  private follow(isSelect: boolean, high: boolean): void {
    const { io, state } = this;
    if (!this.isSlave || !io.has(SPIC.SPIE)) return;
    if (isSelect) {
      if (this.isDeselected && state.edges > 0) state.edges = 0;
      return this.showOutput();
    }
    const isFirst = high !== io.has(SPIC.CES);
    if (state.edges !== IDLE && !this.isDeselected && isFirst === (state.edges % 2 === 0)) this.edge();
  }

  private edge(): void {
    const { state } = this;
    const wasHigh = state.isOutputHigh;
    this.shift(Number(has(this.nets.state.levels, SI)));
    if (state.isOutputHigh !== wasHigh) this.showOutput();
    if (state.edges === EDGES) this.finish();
  }

  /** What an edge does inside. */
  private shift(input: number): void {
    const { state } = this;
    const isLowFirst = (this.status.value & SPIS.DORD.mask) !== 0;
    if (state.edges === 0) state.shift = this.io.get(SPIW);
    if ((state.edges++ & 1) === 0) state.isOutputHigh = (state.shift & (isLowFirst ? 1 : 0x80)) !== 0;
    else state.shift = isLowFirst ? (state.shift >> 1) | (input << 7) : ((state.shift << 1) & 0xff) | input;
  }

  private finish(): void {
    const { io, state } = this;
    state.edges = IDLE;
    if (this.isSlave) io.put(SPIC.SSE, false);
    if (this.isSlave && io.has(SPIS.RBF)) io.put(SPIC.SRO, true);
    else io.of(SPIR).value = state.shift;
    io.put(SPIS.RBF, true);
    if (state.isOutputHigh === io.has(SPIC.SDOC)) this.restTimer.after('system', 8 * (io.get(SPIS.TD) + 1));
    this.wiring.raise(ISR.SPIIF, this.endsIdle ? IMR.SPIIE : undefined);
  }

  private rest(): void {
    this.state.isOutputHigh = !this.io.has(SPIC.SDOC);
    this.showOutput();
  }

  private showAll(): void {
    const { io, pins } = this;
    const isOn = io.has(SPIC.SPIE);
    pins.input(isOn ? 'released' : 'port');
    pins.select(isOn && io.get(SPIC.SBRS) === SLAVE_WITH_SELECT ? 'released' : 'port');
    this.showOutput();
    this.showClock();
  }

  private showOutput(): void {
    this.pins.output(this.driveOf(this.state.isOutputHigh, SPIS.OD3.mask, this.isDeselected));
  }

  private showClock(): void {
    const { control, state } = this;
    const isMidBit = state.edges > 0 && state.edges % 2 === 1;
    this.pins.clock(
      this.driveOf(isMidBit === ((control.value & SPIC.CES.mask) === 0), SPIS.OD4.mask, this.isSlave),
    );
  }

  private driveOf(high: boolean, openDrainBit: number, isInput: boolean): PinDrive {
    if ((this.control.value & SPIC.SPIE.mask) === 0) return 'port';
    if (isInput || (high && this.status.value & openDrainBit)) return 'released';
    return high ? 'high' : 'low';
  }
}
