import type { Firmware } from '../asm/source-map.js';
import { Chip } from '../chip/chip.js';
import { createEngine, type EngineName } from '../chip/engine.js';
import { RunLoop } from '../chip/run-loop.js';
import { Circuit } from '../circuit/circuit.js';
import type { SavedState } from '../circuit/store.js';
import { inputError } from '../diagnostics/diagnostic.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { packageHas, parsePin, type Pin, pinName } from '../isa/pins.js';
import { KeyMatrix } from '../parts/keyboard/key-matrix.js';
import { type Part, Socket, type Value } from '../parts/part.js';
import { Ps2Host } from '../parts/ps2-host/ps2-host.js';
import { UsbHost } from '../parts/usb-host/usb-host.js';
import { UsbBus } from '../usb/bus.js';
import { bareBoard, type BoardConfig, checkPins } from './board-config.js';
import { describeFirmware } from './whereabouts.js';

/** Something done to a part from outside. It is plain data, so that a run can be recorded and replayed. */
export interface Input {
  part: string;
  action: string;
  value?: Value;
}

/** A chip wired to its parts: the thing that runs. */
export class Board {
  readonly circuit = new Circuit();
  readonly usb = new UsbBus(this.circuit);
  readonly chip: Chip;
  readonly loop: RunLoop;
  readonly parts = new Map<string, Part>();

  constructor(
    readonly firmware: Firmware,
    readonly config: BoardConfig = bareBoard(),
    engine: EngineName = 'compiled',
  ) {
    const { image } = firmware;
    const packageName = config.package ?? (image.options.package === 40 ? 'dip40' : 'qfp44');
    checkPins(config, packageName);
    this.chip = new Chip(this.circuit, this.usb, image, {
      model: config.chip,
      package: packageName,
      seed: config.seed,
    });
    this.loop = new RunLoop(this.chip, this.circuit.scheduler, createEngine(engine, this.chip));
    for (const { name, kind, fields } of config.parts)
      this.attach(name, (socket) => kind.create(fields, socket));
  }

  /** In ticks. */
  get now(): number {
    return this.circuit.now;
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

  get keyMatrix(): KeyMatrix | undefined {
    return this.find(KeyMatrix);
  }

  /** Only before the first run. */
  attach(name: string, create: (socket: Socket) => Part): void {
    if (this.parts.has(name)) throw inputError('duplicate-part', `two parts are named '${name}'`);
    const socket = new Socket(name, this.circuit, this.usb, () => describeFirmware(this.firmware, this.chip));
    this.parts.set(name, create(socket));
  }

  /** Ends sooner at the first instruction boundary at or past `cycleLimit`, and when `loop` is told to stop. */
  runUntil(time: number, cycleLimit?: number): void {
    this.loop.runUntil(time, cycleLimit);
  }

  runFor(ticks: number): void {
    this.runUntil(this.now + ticks);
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

  /** Part names ignore case. */
  part(name: string): Part {
    for (const [known, part] of this.parts) if (known.toLowerCase() === name.toLowerCase()) return part;
    const names = [...this.parts.keys()];
    const hint = didYouMean(name, names) ?? `its parts are ${names.join(', ')}`;
    throw inputError('unknown-part', `the board has no part '${name}'`, undefined, hint);
  }

  /** The pin of this name, which the package must have. */
  pin(name: string): Pin {
    const pin = parsePin(name);
    const { package: packageName } = this.chip.variant;
    if (pin === undefined) throw inputError('unknown-pin', `'${name}' is no pin`);
    if (packageHas(packageName, pin)) return pin;
    throw inputError('missing-pin', `the ${packageName} package has no ${pinName(pin)}`);
  }

  act({ part, action, value }: Input): void {
    member(this.part(part).actions, part, 'action', action)(value);
  }

  read(part: string, reading: string): Value {
    return member(this.part(part).readings, part, 'reading', reading)();
  }

  /** The part that `press NAME` means: a button of that name, or a key matrix with such a key. */
  switchInput(action: 'press' | 'release', name: string): Input {
    for (const [part, found] of this.parts) {
      if (found instanceof KeyMatrix) {
        if (found.has(name)) return { part, action, value: name };
      } else if (found.actions?.[action] && part.toLowerCase() === name.toLowerCase())
        return { part, action };
    }
    const names = [...this.parts].flatMap(([part, found]) => {
      if (found instanceof KeyMatrix) return found.keys.map((key) => key.name);
      return found.actions?.[action] ? [part] : [];
    });
    throw inputError(
      'unknown-key',
      `the board has no key or button '${name}'`,
      undefined,
      didYouMean(name, names),
    );
  }

  /** Between runs only. */
  save(): SavedState {
    return this.circuit.store.save();
  }

  /** The state must come from a board with the same firmware and parts. */
  restore(state: SavedState): void {
    this.circuit.store.restore(state);
  }

  private find<T extends Part>(kind: abstract new (...args: never[]) => T): T | undefined {
    for (const part of this.parts.values()) if (part instanceof kind) return part;
    return undefined;
  }
}

function member<T>(table: Record<string, T> = {}, part: string, kind: string, name: string): T {
  if (Object.hasOwn(table, name)) return table[name];
  const names = Object.keys(table);
  const hint = didYouMean(name, names) ?? (names.length > 0 ? `it has ${names.join(', ')}` : undefined);
  throw inputError(`unknown-${kind}`, `'${part}' has no ${kind} '${name}'`, undefined, hint);
}
