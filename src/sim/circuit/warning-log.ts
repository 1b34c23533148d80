import { Signal } from '../../base/signal.js';
import type { WarningCode } from '../warnings.js';
import type { Scheduler } from './scheduler.js';
import type { Store } from './store.js';

export interface LoggedWarning {
  code: string;
  message: string;
  /** Where the firmware was, and when, the first time. */
  pc: number;
  time: number;
  count: number;
}

/** Collects run-time warnings: one entry for each code and place, with a count. */
export class WarningLog {
  /** Every occurrence, repeats included. */
  readonly raised = new Signal<LoggedWarning>();
  programCounter: () => number = () => 0;
  private readonly state: { entries: Record<string, LoggedWarning> };

  constructor(
    private readonly scheduler: Scheduler,
    store: Store,
  ) {
    this.state = store.keep('warnings', { entries: {} });
  }

  get entries(): LoggedWarning[] {
    return Object.values(this.state.entries);
  }

  /** The place is the current instruction, unless a `subject` says what the warning is about instead. */
  warn(code: WarningCode, message: string, subject?: string): void {
    const pc = this.programCounter();
    const key = `${code} ${subject ?? pc}`;
    const entry = (this.state.entries[key] ??= { code, message, pc, time: this.scheduler.now, count: 0 });
    entry.count++;
    this.raised.emit(entry);
  }
}
