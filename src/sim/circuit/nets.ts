import { Signal } from '../../base/signal.js';
import type { Device } from '../../isa/device.js';
import { MOST_PORTS, type Pin, pinName } from '../../isa/pins.js';
import type { Arena } from './arena.js';
import { type Link, type LinkedNet, linkedNetsOf, type Neighbour } from './links.js';
import { NetWatchers, type PinListener, type Watch } from './net-watchers.js';
import type { Store } from './store.js';
import {
  addSource,
  addThrough,
  cleared,
  emptyLoad,
  hasContention,
  isHigh,
  isLow,
  type Load,
  voltageOf,
} from './voltage.js';
import type { WarningLog } from './warning-log.js';

/** One thing attached to a net. */
export interface NetDriver {
  /** Zero ohms drives the net; more pulls it. */
  set(volts: number, ohms: number): void;
  release(): void;
}

const RELEASED = -1;

const portMasks = (): Uint8Array => new Uint8Array(MOST_PORTS);

/**
 * One net for each pin, with its level resolved from everything attached to it. The chip's outputs change far more
 * often than anything else, so they are kept as a mask for each port, and what the rest would make of each net is
 * worked out ahead. Only nets that closed switches join are solved at each change.
 */
export class Nets {
  readonly state: {
    levels: Uint8Array;
    /** The pins that the chip drives, and the levels that it drives them to. */
    outputs: Uint8Array;
    outputLevels: Uint8Array;
    /** The pins whose output limits its current for an LED. */
    ledSinks: Uint8Array;
    contended: Uint8Array;
    links: Record<string, Link>;
  };
  /** For each port, the nets that the chip's outputs alone do not decide: linked, or strongly driven from outside. */
  readonly shared: Uint8Array;
  /** For each port, the nets that float or sit between the thresholds. They keep their last level. */
  readonly undecided: Uint8Array;
  /** After a net has lost its level or got one again, which need not make an edge. */
  readonly undecidedChanged = new Signal();
  readonly watchers: NetWatchers;
  readonly ledSinksChanged = new Signal();

  private readonly sources = Array.from(
    { length: MOST_PORTS * 8 },
    (): { volts: number; ohms: number }[] => [],
  );
  private readonly loads = this.sources.map(emptyLoad);
  private readonly outputVolts = new Float64Array(MOST_PORTS);
  private readonly total = emptyLoad();
  private readonly restsHigh = portMasks();
  private readonly restsLow = portMasks();
  private readonly drivenOutside = portMasks();
  private readonly linked = portMasks();
  private linkedNets: LinkedNet[] = [];
  private isUndecidedUntold = false;
  private readonly neighbours = this.sources.map((): Neighbour[] => []);

  constructor(
    arena: Arena,
    private readonly store: Store,
    private readonly warnings: WarningLog,
    { ports, pins, portCount }: Device,
  ) {
    const [levels, outputs, outputLevels, ledSinks, contended] = [0, 0, 0, 0, 0].map(() =>
      arena.allocate(Uint8Array, portCount),
    );
    this.shared = arena.allocate(Uint8Array, MOST_PORTS);
    this.undecided = arena.allocate(Uint8Array, MOST_PORTS).fill(0xff);
    this.state = store.keep('nets', { levels, outputs, outputLevels, ledSinks, contended, links: {} });
    for (const port of ports) this.outputVolts[port.pins[0] >> 3] = port.volts;
    this.watchers = new NetWatchers(arena, this.state.levels, (pin) =>
      warnings.warn('oscillation', `${pinName(pin)} keeps changing without time passing`, pinName(pin)),
    );
    store.settling.listen(() => this.watchers.catchUp());
    store.restored.listen(() => {
      for (const pin of pins) this.summarise(pin);
      this.indexLinks();
      // The restored levels already follow from the restored drivers, so this finds no change to tell.
      for (const pin of pins) this.resolve(pin);
      this.isUndecidedUntold = false;
    });
  }

  isHigh(pin: Pin): boolean {
    this.watchers.catchUp();
    return has(this.state.levels, pin);
  }

  /** NaN while the net floats. */
  volts(pin: Pin): number {
    this.watchers.catchUp();
    return voltageOf(this.totalLoad(pin));
  }

  watch(pins: readonly Pin[], listener: PinListener): Watch {
    return this.watchers.watch(pins, listener);
  }

  driver(name: string, pin: Pin): NetDriver {
    const source = this.store.keep(name, { volts: 0, ohms: RELEASED });
    this.sources[pin].push(source);
    const set = (volts: number, ohms: number): void => {
      if (source.volts === volts && source.ohms === ohms) return;
      this.watchers.catchUp();
      source.volts = volts;
      source.ohms = ohms;
      this.summarise(pin);
      if (has(this.linked, pin)) this.resolveLinked();
      else this.resolve(pin);
      this.tell();
    };
    return { set, release: () => set(0, RELEASED) };
  }

  /** Closes the switch of this name, or opens it. */
  setLink(name: string, link: Link | undefined): void {
    this.watchers.catchUp();
    if (link) this.state.links[name] = link;
    else Reflect.deleteProperty(this.state.links, name);
    const before = this.linkedNets;
    this.indexLinks();
    for (const { pin } of before) this.resolve(pin);
    this.resolveLinked();
    this.tell();
  }

  /** Sets what the chip drives on one port. */
  drivePort(port: number, outputs: number, outputLevels: number): void {
    const { state } = this;
    const driven = outputLevels & outputs;
    const touched = (state.outputs[port] ^ outputs) | (state.outputLevels[port] ^ driven);
    state.outputs[port] = outputs;
    state.outputLevels[port] = driven;

    if (touched === 0) return;

    const simple = touched & ~this.shared[port];
    const undecided = ~(outputs | this.restsHigh[port] | this.restsLow[port]);
    const levels = driven | (this.restsHigh[port] & ~outputs) | (state.levels[port] & undecided);
    const changed = (state.levels[port] ^ levels) & simple;
    this.flipUndecided(port, (this.undecided[port] ^ undecided) & simple);
    state.levels[port] ^= changed;
    this.watchers.noteChange(port, changed);

    if (simple !== touched) this.resolveShared(port, touched ^ simple);
    this.tell();
  }

  private flipUndecided(port: number, pins: number): void {
    if (pins === 0) return;
    this.undecided[port] ^= pins;
    this.isUndecidedUntold = true;
  }

  /** Only once all nets are resolved, so that no listener sees half of a change. */
  private tell(): void {
    this.watchers.tell();
    if (!this.isUndecidedUntold) return;
    this.isUndecidedUntold = false;
    this.undecidedChanged.emit();
  }

  private resolveShared(port: number, pins: number): void {
    if (pins & this.linked[port]) this.resolveLinked();
    const unlinked = pins & ~this.linked[port];
    for (let bit = 0; unlinked >> bit !== 0; bit++) if (unlinked & (1 << bit)) this.resolve(port * 8 + bit);
  }

  private resolveLinked(): void {
    for (const { pin } of this.linkedNets) this.resolve(pin);
  }

  private resolve(pin: Pin): void {
    const load = this.totalLoad(pin);
    const volts = voltageOf(load);
    const decided = isHigh(volts) || isLow(volts);
    if (decided === has(this.undecided, pin)) this.flipUndecided(pin >> 3, 1 << (pin & 7));
    if (decided && isHigh(volts) !== this.isHigh(pin)) {
      put(this.state.levels, pin, isHigh(volts));
      this.watchers.noteChange(pin >> 3, 1 << (pin & 7));
    }
    const contended = hasContention(load);
    if (contended === has(this.state.contended, pin)) return;
    put(this.state.contended, pin, contended);
    if (contended) {
      const message = `${pinName(pin)} is driven to ${load.highest} V and to ${load.lowest} V at once`;
      this.warnings.warn('pin-contention', message, pinName(pin));
    }
  }

  private totalLoad(pin: Pin): Load {
    const total = cleared(this.total);
    if (!has(this.linked, pin)) this.addNet(total, pin, true, true);
    else for (const other of this.neighbours[pin]) this.addNet(total, other.pin, other.raises, other.lowers);
    return total;
  }

  private addNet(total: Load, pin: Pin, raises: boolean, lowers: boolean): void {
    addThrough(total, this.loads[pin], raises, lowers);
    if (!has(this.state.outputs, pin)) return;
    const volts = has(this.state.outputLevels, pin) ? this.outputVolts[pin >> 3] : 0;
    if (raises) total.highest = Math.max(total.highest, volts);
    if (lowers) total.lowest = Math.min(total.lowest, volts);
  }

  /** Works out what a net does while the chip leaves it alone. */
  private summarise(pin: Pin): void {
    const load = cleared(this.loads[pin]);
    for (const { volts, ohms } of this.sources[pin]) if (ohms !== RELEASED) addSource(load, volts, ohms);
    const volts = voltageOf(load);
    put(this.restsHigh, pin, isHigh(volts));
    put(this.restsLow, pin, isLow(volts));
    put(this.drivenOutside, pin, load.lowest !== Infinity);
    this.shared[pin >> 3] = this.linked[pin >> 3] | this.drivenOutside[pin >> 3];
  }

  private indexLinks(): void {
    this.linkedNets = linkedNetsOf(Object.values(this.state.links));
    this.linked.fill(0);
    for (const { pin, neighbours } of this.linkedNets) {
      put(this.linked, pin, true);
      this.neighbours[pin] = neighbours;
    }
    for (let port = 0; port < MOST_PORTS; port++)
      this.shared[port] = this.linked[port] | this.drivenOutside[port];
  }
}

export function has(masks: Uint8Array, pin: Pin): boolean {
  return (masks[pin >> 3] & (1 << (pin & 7))) !== 0;
}

function put(masks: Uint8Array, pin: Pin, on: boolean): void {
  if (on) masks[pin >> 3] |= 1 << (pin & 7);
  else masks[pin >> 3] &= ~(1 << (pin & 7));
}
