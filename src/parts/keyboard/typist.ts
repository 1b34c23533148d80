import { inputError } from '../../base/diagnostic.js';
import { NEVER } from '../../base/time.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import type { Socket } from '../part.js';
import { strokeOf } from './us-layout.js';

export interface Keys {
  has(key: string): boolean;
  set(key: string, down: boolean): void;
}

/** Types text by pressing keys, one movement of a finger at a time. */
export class Typist {
  private readonly state: { text: string; next: number; key: string | null; shift: boolean };
  private readonly timer: EventTimer;
  private readonly shiftKey: string | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly keys: Keys,
    private readonly pace: number,
  ) {
    this.state = socket.state('typist', { text: '', next: 0, key: null, shift: false });
    this.timer = socket.timer('typist', () => this.move());
    this.shiftKey = ['LeftShift', 'RightShift'].find((key) => keys.has(key));
  }

  get busy(): boolean {
    return this.timer.deadline !== NEVER;
  }

  /** Throws if the keys cannot make this text. */
  check(text: string): void {
    for (const character of new Set(text)) {
      const stroke = strokeOf(character);
      if (stroke && this.keys.has(stroke.key) && (!stroke.shift || this.shiftKey)) continue;
      const cause = stroke ? `'${this.socket.name}' lacks a key for it` : 'the US layout has no key for it';
      throw inputError('cannot-type', `cannot type ${JSON.stringify(character)}: ${cause}`);
    }
  }

  type(text: string): void {
    this.check(text);
    this.state.text = this.state.text.slice(this.state.next) + text;
    this.state.next = 0;
    if (!this.busy) this.move();
  }

  private move(): void {
    const { state, keys } = this;
    const stroke = state.next < state.text.length ? strokeOf(state.text[state.next]) : undefined;
    if (state.key !== null) {
      keys.set(state.key, false);
      state.key = null;
    } else if (this.shiftKey && state.shift !== (stroke?.shift ?? false)) {
      state.shift = !state.shift;
      keys.set(this.shiftKey, state.shift);
    } else if (stroke) {
      keys.set((state.key = stroke.key), true);
      state.next++;
    } else return;
    this.timer.after(this.pace);
  }
}
