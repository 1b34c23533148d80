import { inputError } from '../base/diagnostic.js';
import { Signal } from '../base/signal.js';
import { didYouMean } from '../base/suggest.js';
import { NEVER } from '../base/time.js';
import { OWN_PERIPHERALS } from '../devices/catalog-peripherals.js';
import type { Firmware } from '../firmware/firmware.js';
import { type Device, requireRunnable } from '../isa/device.js';
import { parsePin, type Pin, pinName } from '../isa/pins.js';
import { KeyMatrix } from '../parts/keyboard/key-matrix.js';
import { type Part, Socket, type Value } from '../parts/part.js';
import { Ps2Host } from '../parts/ps2-host/ps2-host.js';
import { UsbHost } from '../parts/usb-host/usb-host.js';
import { Air } from '../sim/air.js';
import { Chip } from '../sim/chip.js';
import { Circuit } from '../sim/circuit/circuit.js';
import type { SavedState } from '../sim/circuit/store.js';
import { createEngine, type EngineName } from '../sim/engine.js';
import { Lockstep } from '../sim/lockstep.js';
import { RunLoop } from '../sim/run-loop.js';
import { asPeer, bareBoard, type BoardConfig, MAIN_BOARD, variantOf } from './board-config.js';
import { describeFirmware } from './describe.js';

/** Something done to a part from outside. It is plain data, so that a run can be recorded and replayed. */
export interface Input {
  part: string;
  action: string;
  value?: Value;
}

/** A chip wired to its parts: the thing that runs. To run, save or restore one board is to do so with all its peers. */
export class Board {
  readonly device: Device;
  readonly circuit: Circuit;
  readonly chip: Chip;
  readonly loop: RunLoop;
  readonly parts = new Map<string, Part>();
  /** All of the simulation: the main board, and then its peers. */
  readonly boards: Board[];
  readonly air: Air;
  /** A stretch of a run is over, and all boards are at the same time. */
  readonly settled: Signal;
  private readonly lockstep: Lockstep;
  /** By how much of a tick the runs so far fell short of what was asked, or went past it. */
  private readonly rounding: { ticks: number };

  constructor(
    readonly firmware: Firmware,
    readonly config: BoardConfig = bareBoard(),
    engine: EngineName = 'compiled',
    /** For a peer, the main board. */
    main?: Board,
    readonly name = MAIN_BOARD,
  ) {
    this.boards = main?.boards ?? [];
    this.air = main?.air ?? new Air();
    this.settled = main?.settled ?? new Signal();
    this.lockstep = main?.lockstep ?? new Lockstep(this.air);
    const { image } = firmware;
    const device = (this.device = image.device);
    requireRunnable(device);
    this.circuit = new Circuit(device);
    this.rounding = this.circuit.store.keep('rounding', { ticks: 0 });
    this.chip = new Chip(this.circuit, image, variantOf(config, image), OWN_PERIPHERALS.get(device));
    this.loop = new RunLoop(this.chip, this.circuit.scheduler, createEngine(engine, this.chip));
    for (const { name, kind, fields, loaded } of config.parts)
      this.attach(name, (socket) => kind.create(fields, socket, loaded));
    this.boards.push(this);
    this.lockstep.loops.push(this.loop);
    for (const peer of config.peers) {
      // Boards that are alike must not start with the same chance.
      const inherited = config.seed === undefined ? undefined : config.seed + this.boards.length;
      const own = { ...peer.config, seed: peer.config.seed ?? inherited };
      asPeer(peer.name, peer.source, () => new Board(peer.firmware, own, engine, this, peer.name));
    }
  }

  /** What goes before its parts and names on the main board, such as `pad.`. */
  get prefix(): string {
    return this === this.boards[0] ? '' : `${this.name}.`;
  }

  /** In ticks. */
  get now(): number {
    return this.circuit.now;
  }

  /** Every chip sleeps or has no power, and no event is due. */
  get isStill(): boolean {
    return this.boards.every(({ loop }) => loop.nextActivity === NEVER);
  }

  get usbHost(): UsbHost | undefined {
    return this.find(UsbHost);
  }

  get ps2Host(): Ps2Host | undefined {
    return this.find(Ps2Host);
  }

  get host(): UsbHost | Ps2Host | undefined {
    return this.usbHost ?? this.ps2Host;
  }

  /** The board whose host tools watch and work: this one, unless only others have a host, and then the first of them. */
  get hostBoard(): Board {
    return this.host ? this : (this.boards.find(({ host }) => host) ?? this);
  }

  get keyMatrix(): KeyMatrix | undefined {
    return this.find(KeyMatrix);
  }

  /** Likewise, the board that is typed on. */
  get matrixBoard(): Board {
    return this.keyMatrix ? this : (this.boards.find(({ keyMatrix }) => keyMatrix) ?? this);
  }

  /** Every board has one. */
  get supplyName(): string {
    return this.config.parts.find(({ kind }) => kind.type === 'supply')?.name ?? 'supply';
  }

  /** Only before the first run. */
  attach(name: string, create: (socket: Socket) => Part): void {
    if (this.parts.has(name)) throw inputError('duplicate-part', `two parts are named '${name}'`);
    if (this.ownerOf(name)[1] !== name && this.boards.includes(this))
      throw inputError('duplicate-part', `the name of the part '${name}' begins with that of a board`);
    const { chip } = this;
    const describe = (): string => describeFirmware(this.firmware, chip);
    const socket = new Socket(name, this.circuit, this.air, chip.usbBus, describe, chip.power.spec.volts[1]);
    this.parts.set(name, create(socket));
    // A part that is there at power-on makes no edge.
    if (this.now === 0) this.chip.takeResetLevels();
  }

  /** One stretch; a Driver does more. It ends sooner at the first instruction boundary at or past `cycleLimit`. */
  runUntil(time: number, cycleLimit?: number): void {
    this.lockstep.runUntil(this.loop, time, cycleLimit);
    this.settled.emit();
  }

  /** For a listener to any board: ends the run. `Lockstep` says how soon. */
  stop(): void {
    this.lockstep.stop();
  }

  runFor(ticks: number): void {
    this.runUntil(this.now + ticks);
  }

  /** Where a run of this length ends. What is left of a tick is carried to the next, so that short runs add up. */
  timeAfter(exactTicks: number): number {
    const wanted = exactTicks + this.rounding.ticks;
    const ticks = Math.round(wanted);
    // To a millionth, which keeps the noise of floating point out of snapshots.
    this.rounding.ticks = Math.round((wanted - ticks) * 1e6) / 1e6 || 0;
    return this.now + ticks;
  }

  /** When the next instruction starts, if one has begun or is due; else now. */
  get boundary(): number {
    const { cpu, power } = this.chip;
    return power.executes ? Math.max(cpu.clock.time, this.now) : this.now;
  }

  /** Lets an instruction that has begun come to its end. */
  finishInstruction(): void {
    this.runUntil(this.boundary);
  }

  /** Board names ignore case. */
  boardNamed(name: string): Board {
    const board = this.boards.find((each) => each.name.toLowerCase() === name.toLowerCase());
    if (board) return board;
    const names = this.boards.map((each) => each.name);
    const hint = hintAmong(name, names) ?? `the boards are ${names.join(', ')}`;
    throw inputError('unknown-board', `there is no board '${name}'`, undefined, hint);
  }

  /** The board that a name's prefix stands for, and the rest of the name. A name with none is this board's. */
  ownerOf(name: string): [owner: Board, rest: string] {
    const isPrefix = (board: Board): boolean => name.toLowerCase().startsWith(`${board.name.toLowerCase()}.`);
    // A peer's peers come after it, and have longer names.
    const owner = this.boards.length > 1 ? this.boards.findLast(isPrefix) : undefined;
    return owner ? [owner, name.slice(owner.name.length + 1)] : [this, name];
  }

  /** Its own parts, and then those of the other boards with their prefixes. */
  get allParts(): { name: string; part: Part; board: Board }[] {
    return [this, ...this.boards.filter((board) => board !== this)].flatMap((board) =>
      [...board.parts].map(([own, part]) => ({
        name: board === this ? own : `${board.name}.${own}`,
        part,
        board,
      })),
    );
  }

  /** Part names ignore case. */
  part(name: string): Part {
    const [owner, own] = this.ownerOf(name);
    const part = owner.ownPart(own);
    if (part) return part;
    const names = this.allParts.map((each) => each.name);
    const hint = hintAmong(name, names) ?? `its parts are ${names.join(', ')}`;
    throw inputError('unknown-part', `the board has no part '${name}'`, undefined, hint);
  }

  /** The pin of this name, which the package must have. */
  pin(name: string): Pin {
    const pin = parsePin(name);
    if (pin !== undefined && this.chip.pins.includes(pin)) return pin;
    if (pin === undefined || !this.device.pins.includes(pin))
      throw inputError('unknown-pin', `'${name}' is no pin`);
    throw inputError('missing-pin', `the ${this.chip.variant.package} package has no ${pinName(pin)}`);
  }

  get eeprom(): Uint8Array {
    if (this.chip.own.eeprom) return this.chip.own.eeprom;
    throw inputError('no-eeprom', `the ${this.chip.variant.model} has no EEPROM`);
  }

  act({ part, action, value }: Input): void {
    member(this.part(part).actions, part, 'action', action)(value);
  }

  read(part: string, reading: string): Value {
    return member(this.part(part).readings, part, 'reading', reading)();
  }

  /** Throws unless the first key matrix, on this board or else on another, can make this text. */
  typingInput(text: string): Input {
    const { name, part } = this.allParts.find((each) => each.part instanceof KeyMatrix) ?? {};
    if (!name || !(part instanceof KeyMatrix))
      throw inputError('cannot-type', 'typing needs a board with a key-matrix');
    part.typist.check(text);
    return { part: name, action: 'type', value: text };
  }

  /** The part that `press NAME` means: a button of that name, or a key matrix with such a key. */
  switchInput(action: 'press' | 'release', name: string): Input {
    const [owner, key] = this.ownerOf(name);
    const { allParts } = this;
    for (const { name: part, part: found, board } of allParts) {
      if (found instanceof KeyMatrix) {
        if (board === owner && found.has(key)) return { part, action, value: key };
      } else if (found.actions?.[action] && found === owner.ownPart(key)) return { part, action };
    }
    const names = allParts.flatMap(({ name: part, part: found, board }) => {
      if (!(found instanceof KeyMatrix)) return found.actions?.[action] ? [part] : [];
      return found.keys.map((each) => (board === this ? each.name : `${board.name}.${each.name}`));
    });
    const message = `the board has no key or button '${name}'`;
    throw inputError('unknown-key', message, undefined, hintAmong(name, names));
  }

  /** Between runs only. */
  save(): SavedState {
    const [{ circuit }, ...peers] = this.boards;
    const state = circuit.store.save();
    for (const peer of peers)
      for (const [owner, own] of Object.entries(peer.circuit.store.save()))
        state[peerKey(peer) + owner] = own;
    return state;
  }

  /** The state must come from a board with the same firmware and parts. */
  restore(state: SavedState): void {
    for (const board of this.boards) board.circuit.store.restore(state, board.prefix && peerKey(board));
  }

  private ownPart(name: string): Part | undefined {
    for (const [known, part] of this.parts) if (known.toLowerCase() === name.toLowerCase()) return part;
    return undefined;
  }

  private find<T extends Part>(kind: abstract new (...args: never[]) => T): T | undefined {
    for (const part of this.parts.values()) if (part instanceof kind) return part;
    return undefined;
  }
}

function peerKey({ name }: Board): string {
  return `peer ${name}: `;
}

/** A name that lacks only its board's prefix comes before any that is merely alike. */
function hintAmong(name: string, names: string[]): string | undefined {
  const prefixed = names.find((each) => each.toLowerCase().endsWith(`.${name.toLowerCase()}`));
  return prefixed ? `did you mean '${prefixed}'?` : didYouMean(name, names);
}

function member<T>(table: Record<string, T> = {}, part: string, kind: string, name: string): T {
  if (Object.hasOwn(table, name)) return table[name];
  const names = Object.keys(table);
  const inOtherCase = names.find((each) => each.toLowerCase() === name.toLowerCase());
  if (inOtherCase !== undefined) return table[inOtherCase];
  const hint = didYouMean(name, names) ?? (names.length > 0 ? `it has ${names.join(', ')}` : undefined);
  throw inputError(`unknown-${kind}`, `'${part}' has no ${kind} '${name}'`, undefined, hint);
}
