import { MOST_PORTS, type Pin } from '../../isa/pins.js';

export type PinListener = (pin: Pin, high: boolean) => void;

export interface Watch {
  /** An idle watch costs a port write nothing. */
  setActive(active: boolean): void;
  remove(): void;
}

/** Far more rounds than any settling circuit needs. */
const MAX_ROUNDS = 1000;

/** Tells listeners of level changes. A listener may change nets itself: those changes are told afterwards. */
export class NetWatchers {
  /** For each port, the pins that someone listens to. */
  readonly watched = new Uint8Array(MOST_PORTS);
  /** For each port, the watched pins whose change has not been told yet. */
  private readonly untold = new Uint8Array(MOST_PORTS);
  private listeners: PinListener[][] = [];
  private watches: { pins: readonly Pin[]; listener: PinListener; active: boolean }[] = [];
  private untoldPorts = 0;
  private telling = false;

  constructor(
    private readonly levels: Uint8Array,
    private readonly onOscillation: (pin: Pin) => void,
  ) {}

  watch(pins: readonly Pin[], listener: PinListener): Watch {
    const watch = { pins, listener, active: true };
    this.watches.push(watch);
    this.index();
    return {
      setActive: (active) => {
        if (watch.active === active) return;
        watch.active = active;
        this.index();
      },
      remove: () => {
        this.watches = this.watches.filter((other) => other !== watch);
        this.index();
      },
    };
  }

  noteChange(port: number, changed: number): void {
    const watched = changed & this.watched[port];
    if (watched === 0) return;
    this.untold[port] ^= watched;
    this.untoldPorts |= 1 << port;
  }

  /** `noteChange` and `tell` in one, for the CPU, which never acts inside a listener. It mostly changes one pin. */
  tellChange(port: number, changed: number): void {
    if ((changed & (changed - 1)) !== 0) this.noteChange(port, changed);
    else {
      this.telling = true;
      try {
        this.call(port, lowestBit(changed));
      } finally {
        this.telling = false;
      }
    }
    if (this.untoldPorts !== 0) this.tell();
  }

  tell(): void {
    if (this.telling || this.untoldPorts === 0) return;
    this.telling = true;
    try {
      for (let round = 0; this.untoldPorts !== 0; round++) {
        const port = lowestBit(this.untoldPorts);
        if (this.untold[port] === 0) {
          this.untoldPorts ^= 1 << port;
          continue;
        }
        const bit = lowestBit(this.untold[port]);
        this.untold[port] ^= 1 << bit;
        if (round >= MAX_ROUNDS) this.onOscillation(port * 8 + bit);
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

  private index(): void {
    this.listeners = Array.from({ length: this.levels.length * 8 }, () => []);
    this.watched.fill(0);
    for (const { pins, listener, active } of this.watches) {
      for (const pin of active ? pins : []) {
        this.listeners[pin].push(listener);
        this.watched[pin >> 3] |= 1 << (pin & 7);
      }
    }
  }
}

function lowestBit(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}
