import { MOST_PORTS, type Pin } from '../../isa/pins.js';
import type { Arena } from './arena.js';

export type PinListener = (pin: Pin, high: boolean) => void;

export interface Watch {
  /** An idle watch costs a port write nothing. */
  setActive(active: boolean): void;
  remove(): void;
}

/** What is known of a `ShiftRegister`, so that the edges of its clock need not be told one by one. */
export interface Shifter {
  /** Of its fields in the arena. */
  readonly address: number;
  readonly select: Pin;
  readonly input: Pin;
  /** How many of the next edges, up to `most`, its owner would not hear of. */
  quietEdges(firstRises: boolean, most: number): number;
  /** Takes the place of such an edge that rises while it is selected. One that falls does nothing. */
  shiftIn(bit: number): void;
}

export interface WiredShifter extends Pick<Shifter, 'address' | 'select' | 'input'> {
  clock: Pin;
}

interface Watcher {
  listener: PinListener;
  active: boolean;
  shifter?: Shifter;
}

/** Far more rounds than any settling circuit needs. */
const MAX_ROUNDS = 1000;

/** Tells listeners of level changes. A listener may change nets itself: those changes are told afterwards. */
export class NetWatchers {
  /** For each port, the pins that someone listens to. */
  readonly watched: Uint8Array;
  /** For each port, a pin that only a `ShiftRegister` listens to, as a mask, and that register's address. */
  readonly shiftClocks: Uint8Array;
  readonly shiftRegisters: Int32Array;
  /** Its one element is 1 while a peripheral is `lagging`. */
  readonly lags: Uint8Array;
  private makeUp: (() => void) | undefined = undefined;
  private readonly shifters: (Shifter | undefined)[];
  /** For each port, the watched pins whose change has not been told yet. */
  private readonly untold = new Uint8Array(MOST_PORTS);
  /** By pin. A list is replaced and never changed, since a listener may start or end a watch. */
  private readonly listeners: (readonly PinListener[])[];
  /** By pin, idle ones too. */
  private readonly watches = new Array<readonly Watcher[]>(MOST_PORTS * 8).fill([]);
  private untoldPorts = 0;
  private telling = false;

  constructor(
    arena: Arena,
    private readonly levels: Uint8Array,
    private readonly onOscillation: (pin: Pin) => void,
  ) {
    this.listeners = new Array<readonly PinListener[]>(MOST_PORTS * 8).fill([]);
    this.shifters = new Array<Shifter | undefined>(MOST_PORTS * 8).fill(undefined);
    this.watched = arena.allocate(Uint8Array, MOST_PORTS);
    this.shiftClocks = arena.allocate(Uint8Array, MOST_PORTS);
    this.shiftRegisters = arena.allocate(Int32Array, MOST_PORTS);
    this.lags = arena.allocate(Uint8Array, 1);
  }

  /**
   * Set by a peripheral that has left out edges which nobody listens to. It is called once, before anything looks at a
   * net, changes one or starts to listen, and brings the pins up to date.
   */
  set lagging(makeUp: (() => void) | undefined) {
    this.makeUp = makeUp;
    this.lags[0] = makeUp ? 1 : 0;
  }

  watch(pins: readonly Pin[], listener: PinListener, shifter?: Shifter): Watch {
    const watch = { listener, active: true, shifter };
    for (const pin of new Set(pins)) this.watches[pin] = [...this.watches[pin], watch];
    this.index(pins);
    return {
      setActive: (active) => {
        if (watch.active === active) return;
        watch.active = active;
        this.index(pins);
      },
      remove: () => {
        for (const pin of pins) this.watches[pin] = this.watches[pin].filter((other) => other !== watch);
        this.index(pins);
      },
    };
  }

  /** All shift registers, whoever else listens to their clocks. */
  get wiredShifters(): WiredShifter[] {
    return this.watches.flatMap((watches, clock) =>
      watches.flatMap(({ shifter }) =>
        shifter ? { clock, select: shifter.select, input: shifter.input, address: shifter.address } : [],
      ),
    );
  }

  /** The shift register that is the only one to listen to a pin. */
  shifterOn(pin: Pin): Shifter | undefined {
    return this.shifters[pin];
  }

  catchUp(): void {
    const { makeUp } = this;
    if (makeUp === undefined) return;
    this.lagging = undefined;
    makeUp();
  }

  noteChange(port: number, changed: number): void {
    const watched = changed & this.watched[port];
    if (watched === 0) return;
    this.untold[port] ^= watched;
    this.untoldPorts |= 1 << port;
  }

  /** `noteChange` and `tell` in one, for the CPU, which never acts inside a listener. It mostly changes one pin. */
  tellChange(port: number, changed: number): void {
    this.catchUp();
    if ((changed & (changed - 1)) !== 0) {
      this.noteChange(port, changed);
      return this.tell();
    }
    this.telling = true;
    try {
      this.call(port, lowestBit(changed));
    } finally {
      this.telling = false;
    }
    if (this.untoldPorts !== 0) this.tell(1);
  }

  /** `told` is the number of changes that have led to these. */
  tell(told = 0): void {
    if (this.telling || this.untoldPorts === 0) return;
    this.telling = true;
    try {
      while (this.untoldPorts !== 0) {
        const port = lowestBit(this.untoldPorts);
        if (this.untold[port] === 0) {
          this.untoldPorts ^= 1 << port;
          continue;
        }
        const bit = lowestBit(this.untold[port]);
        this.untold[port] ^= 1 << bit;
        if (told++ >= MAX_ROUNDS) this.onOscillation(port * 8 + bit);
        else this.call(port, bit);
      }
    } finally {
      this.telling = false;
    }
  }

  private call(port: number, bit: number): void {
    const pin = port * 8 + bit;
    const high = ((this.levels[port] >> bit) & 1) === 1;
    for (const listener of this.listeners[pin]) listener(pin, high);
  }

  /** A part may go idle and wake for each frame on a bus, so this is kept cheap. */
  private index(pins: readonly Pin[]): void {
    const { watched, shifters } = this;
    this.catchUp();
    for (const pin of pins) {
      const port = pin >> 3;
      const bit = 1 << (pin & 7);
      const listeners: PinListener[] = [];
      let shifter: Shifter | undefined;
      for (const watch of this.watches[pin])
        if (watch.active) shifter = listeners.push(watch.listener) === 1 ? watch.shifter : undefined;
      this.listeners[pin] = listeners;
      watched[port] = listeners.length > 0 ? watched[port] | bit : watched[port] & ~bit;
      if (shifter === shifters[pin]) continue;
      shifters[pin] = shifter;
      this.findShiftClock(port);
    }
  }

  private findShiftClock(port: number): void {
    this.shiftClocks[port] = 0;
    for (let bit = 0; bit < 8; bit++) {
      const shifter = this.shifters[port * 8 + bit];
      if (!shifter) continue;
      this.shiftClocks[port] = 1 << bit;
      this.shiftRegisters[port] = shifter.address;
    }
  }
}

function lowestBit(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}
