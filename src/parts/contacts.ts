import { nextRandom } from '../base/random.js';
import type { EventTimer } from '../sim/circuit/scheduler.js';
import type { Socket } from './part.js';

interface Movement {
  time: number;
  contact: number;
  closed: boolean;
}

const MOST_BOUNCES = 4;

/** Switch contacts that chatter for a while after each movement, in a way that repeats from run to run. */
export class Contacts {
  private readonly state: { seed: number; pressed: number[]; pending: Movement[] };
  private readonly timer: EventTimer;

  constructor(
    private readonly socket: Socket,
    private readonly bounce: number,
    private readonly connect: (contact: number, closed: boolean) => void,
  ) {
    this.state = socket.state('contacts', { seed: 1, pressed: [], pending: [] });
    this.timer = socket.timer('bounce', () => this.moveDue());
  }

  get pressed(): readonly number[] {
    return this.state.pressed;
  }

  get isBouncing(): boolean {
    return this.state.pending.length > 0;
  }

  set(contact: number, closed: boolean): void {
    const { state } = this;
    if (state.pressed.includes(contact) === closed) return;
    state.pressed = closed ? [...state.pressed, contact] : state.pressed.filter((other) => other !== contact);
    const bounces = this.bounce === 0 ? 0 : 1 + Math.floor(nextRandom(state) * MOST_BOUNCES);
    const delays = Array.from({ length: 2 * bounces }, () => Math.ceil(nextRandom(state) * this.bounce));
    const movements = [0, ...delays.sort((a, b) => a - b)].map((delay, index) => ({
      time: this.socket.now + delay,
      contact,
      closed: closed === (index % 2 === 0),
    }));
    const others = state.pending.filter((movement) => movement.contact !== contact);
    state.pending = [...others, ...movements].sort((a, b) => a.time - b.time);
    this.moveDue();
  }

  private moveDue(): void {
    const { pending } = this.state;
    for (; pending.length > 0 && pending[0].time <= this.socket.now; pending.shift()) {
      this.connect(pending[0].contact, pending[0].closed);
    }
    if (pending.length > 0) this.timer.at(pending[0].time);
  }
}
