import { type ClockName, type Clocks, ClockTimer } from './clocks.js';

export interface CounterSetting {
  clock: ClockName;
  /** Periods of the clock in one step. */
  prescale: number;
  /** A turn counts from this down to 0. */
  reload: number;
  /** With PWM: the duty ends after this many steps and one more. Else −1. */
  duty: number;
  /** Whether anyone would notice the end of a turn. If not, it takes no event. */
  isHeard: boolean;
}

/** `both` if the duty is as long as the turn. */
export type Ending = 'turn' | 'duty' | 'both';

/** The part that both timers have. A new reload value or duty counts from the next turn. */
export class DownCounter {
  private readonly state = {
    isRunning: false,
    setting: { clock: 'main', prescale: 2, reload: 0, duty: -1, isHeard: false } as CounterSetting,
    /** The clock's count when this turn began, and what it began with. */
    start: 0,
    reload: 0,
    duty: -1,
    /** The count at which it was stopped. */
    held: 0,
  };
  private readonly timer: ClockTimer;

  constructor(
    private readonly clocks: Clocks,
    name: string,
    private readonly label: string,
    ended: (what: Ending) => void,
  ) {
    const state = clocks.circuit.store.keep(name, this.state);
    this.timer = new ClockTimer(clocks, name, () => {
      const endsTurn = this.elapsed() >= this.turn();
      const what = !endsTurn ? 'duty' : state.duty === state.reload ? 'both' : 'turn';
      if (!endsTurn) state.duty = -1;
      this.catchUp();
      this.plan();
      ended(what);
    });
  }

  get isRunning(): boolean {
    return this.state.isRunning;
  }

  get setting(): CounterSetting {
    return this.state.setting;
  }

  get count(): number {
    const { isRunning, held, reload, setting } = this.state;
    if (!isRunning) return held;
    const steps = Math.floor(this.elapsed() / setting.prescale);
    return steps <= reload ? reload - steps : setting.reload - ((steps - reload - 1) % (setting.reload + 1));
  }

  /** Begins a turn. */
  start(setting: CounterSetting): void {
    const { reload, duty, clock } = setting;
    this.clocks.require(clock, this.label);
    Object.assign(this.state, { isRunning: true, setting, start: this.clocks.count(clock), reload, duty });
    this.plan();
  }

  /** Goes on from the same count. */
  change(setting: CounterSetting): void {
    const { state } = this;
    if (setting.clock !== state.setting.clock) this.clocks.require(setting.clock, this.label);
    // An end that is due this very tick is still to be told.
    if (!state.setting.isHeard) this.catchUp();
    if (setting.clock !== state.setting.clock || setting.prescale !== state.setting.prescale) {
      const steps = Math.floor(this.elapsed() / state.setting.prescale);
      state.start = this.clocks.count(setting.clock) - steps * setting.prescale;
    }
    if (setting.duty < 0) state.duty = -1;
    state.setting = setting;
    this.plan();
  }

  stop(held = this.count): void {
    Object.assign(this.state, { held, isRunning: false });
    this.timer.cancel();
  }

  private elapsed(): number {
    return this.clocks.count(this.state.setting.clock) - this.state.start;
  }

  private turn(): number {
    return (this.state.reload + 1) * this.state.setting.prescale;
  }

  private catchUp(): void {
    const { state } = this;
    if (this.elapsed() < this.turn()) return;
    state.start += this.turn();
    state.reload = state.setting.reload;
    state.duty = state.setting.duty;
    state.start += this.elapsed() - (this.elapsed() % this.turn());
  }

  private plan(): void {
    const { setting, start, reload, duty } = this.state;
    const last = duty >= 0 ? Math.min(duty, reload) : reload;
    if (setting.isHeard) this.timer.at(setting.clock, start + (last + 1) * setting.prescale);
    else this.timer.cancel();
  }
}
