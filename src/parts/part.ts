import type * as z from 'zod';
import { parseInAnyCase } from '../base/any-case.js';
import type { DataFile } from '../base/data-file.js';
import { type Diagnostic, inputError } from '../base/diagnostic.js';
import { closestIssue, wordsFor } from '../base/field-errors.js';
import type { Device } from '../isa/device.js';
import type { Pin } from '../isa/pins.js';
import type { Air } from '../sim/air.js';
import type { Circuit } from '../sim/circuit/circuit.js';
import type { NetDriver } from '../sim/circuit/nets.js';
import type { EventTimer } from '../sim/circuit/scheduler.js';
import type { Restore } from '../sim/circuit/store.js';
import type { UsbBus } from '../sim/usb-bus.js';

/** What goes into an action and comes out of a reading: plain data, so that it can be recorded. */
export type Value = string | number | boolean | null | Value[] | { [key: string]: Value };

/** Something on the board, as scenarios, the debugger and programs see it. */
export interface Part {
  /** What can be done to it, such as `press`. */
  actions?: Record<string, (value?: Value) => void>;
  /** What can be asked of it, such as `lit`. Asking changes nothing. */
  readings?: Record<string, () => Value>;
}

/** The prefix of everything that a part stores. */
export function partKey(name: string): string {
  return `part ${JSON.stringify(name)}`;
}

/** A part's connection to its board. What it makes here is named after the part, and so is part of every snapshot. */
export class Socket {
  private drivers = 0;

  constructor(
    readonly name: string,
    readonly circuit: Circuit,
    readonly air: Air,
    private readonly usbBus: UsbBus | undefined,
    /** Says in words what the firmware is doing at the moment. */
    readonly describeFirmware: () => string,
    /** The chip starts on a supply above this. */
    readonly startVolts: number,
  ) {}

  get now(): number {
    return this.circuit.now;
  }

  get usb(): UsbBus {
    if (this.usbBus) return this.usbBus;
    throw inputError('no-usb', `'${this.name}' needs a chip with USB`);
  }

  get key(): string {
    return partKey(this.name);
  }

  state<T extends object>(name: string, initial: T, restore?: Restore): T {
    return this.circuit.store.keep(`${this.key} ${name}`, initial, restore);
  }

  timer(name: string, ring: () => void): EventTimer {
    return this.circuit.scheduler.timer(`${this.key} ${name}`, ring);
  }

  driver(pin: Pin): NetDriver {
    return this.circuit.nets.driver(`${this.key} driver ${this.drivers++}`, pin);
  }

  isHigh(pin: Pin): boolean {
    return this.circuit.nets.isHigh(pin);
  }

  watch(pin: Pin, listener: (high: boolean) => void): void {
    this.circuit.nets.watch([pin], (_, high) => listener(high));
  }
}

/** What a part has made of the file that it names. */
export interface Loaded {
  /** Tells snapshots that the file has changed. */
  digest: string;
  warnings?: Diagnostic[];
}

/** What the parts of one board have loaded so far, since limits are for all of them. */
export interface Used {
  changes: number;
}

/** Reads the file that a field of the part names. */
export type ReadFile = (field: string) => { path: string; text: string };

/** A kind of part that a board file can name. */
export interface PartType<
  Fields extends z.ZodObject = z.ZodObject,
  Data extends Loaded | undefined = Loaded | undefined,
> {
  type: string;
  summary: string;
  fields: Fields;
  /** The pins that it is wired to. */
  pins(config: z.output<Fields>, device: Device): Pin[];
  /** What is allowed in its fields, but probably not meant. */
  warnings?(config: z.output<Fields>, source: DataFile): Diagnostic[];
  /** What a user can do to it, one thing at a time, for the conformance suite to try. */
  stimuli?(config: z.output<Fields>): { action: string; value?: Value; undo?: string }[];
  /** For a part with a `file`. It runs once for a board file, and all boards made from that share the result. */
  load?(config: z.output<Fields>, source: DataFile, read: ReadFile, used: Used): Data;
  create(config: z.output<Fields>, socket: Socket, loaded: Data): Part;
}

export function partType<Fields extends z.ZodObject, Data extends Loaded | undefined = undefined>(
  type: PartType<Fields, Data>,
): PartType<Fields, Data> {
  return type;
}

/** An action that checks its value first. */
export function taking<Schema extends z.ZodType>(
  schema: Schema,
  act: (value: z.output<Schema>) => void,
): (value?: Value) => void {
  return (value) => {
    const result = parseInAnyCase(schema, value);
    if (result.success) return act(result.data);
    const message = wordsFor(closestIssue(result.error.issues[0]));
    throw inputError(
      'bad-value',
      value === undefined ? 'this action needs a value' : `${JSON.stringify(value)}: ${message}`,
    );
  };
}
