import * as z from 'zod';
import { MILLISECOND } from '../base/time.js';
import type { Watch } from '../sim/circuit/net-watchers.js';
import type { NetDriver } from '../sim/circuit/nets.js';
import type { EventTimer } from '../sim/circuit/scheduler.js';
import { REGULATOR_VOLTS } from '../sim/circuit/voltage.js';
import { pin } from './fields.js';
import { type Part, partType, type Socket } from './part.js';

const CAPACITY_BITS = 1024;
export const WRITE_TIME = 5 * MILLISECOND;
/** Longer than any command, so that further clock pulses do nothing. */
export const COMMAND_OVER = 1 << 30;
const LOWEST_SUPPLY = 1.8;
const Opcode = { special: 0, write: 1, read: 2, erase: 3 };
/** The two highest address bits of a special command. */
const Special = { disable: 0, writeAll: 1, eraseAll: 2, enable: 3 };

const fields = z
  .strictObject({
    select: pin.describe('CS, active high'),
    clock: pin.describe('SK'),
    mosi: pin.describe('DI'),
    miso: pin.describe('DO'),
    width: z.literal([8, 16]).default(16).describe('Bits in a word, as the ORG pin chooses'),
    contents: z
      .array(z.int().min(0).max(0xffff))
      .default([])
      .describe('The first words; the rest are erased'),
  })
  .superRefine(({ width, contents }, context) => {
    const count = CAPACITY_BITS / width;
    const tooWide = contents.findIndex((word) => word >= 2 ** width);
    const refuse = (index: number, message: string): void =>
      context.addIssue({ code: 'custom', path: ['contents', index], message });
    if (contents.length > count) refuse(count, `it holds only ${count} words of ${width} bits`);
    else if (tooWide >= 0) refuse(tooWide, `this does not fit in ${width} bits`);
  });

export const serialEeprom = partType({
  type: '93c46',
  summary: 'A 93C46 Microwire EEPROM of 1024 bits. Writing takes 5 ms from the last bit of the command.',
  fields,
  pins: ({ select, clock, mosi, miso }) => [select, clock, mosi, miso],
  create: (config, socket) => new SerialEeprom(config, socket),
});

interface Change {
  /** Null for all words. */
  address: number | null;
  word: number;
}

class SerialEeprom implements Part {
  readonly readings = { contents: () => [...this.state.words] };
  private readonly state: {
    words: number[];
    writable: boolean;
    /** The bits since the start bit, which is the highest; 0 before it. */
    shift: number;
    /** During a read, the next bit of the memory. */
    readBit: number | null;
    /** What is being programmed. */
    change: Change | null;
    busy: boolean;
    showsStatus: boolean;
  };
  private readonly addressBits: number;
  private readonly erased: number;
  private readonly output: NetDriver;
  private readonly timer: EventTimer;
  private readonly clockWatch: Watch;

  constructor(
    private readonly config: z.output<typeof fields>,
    private readonly socket: Socket,
  ) {
    const count = CAPACITY_BITS / config.width;
    this.addressBits = Math.log2(count);
    this.erased = 2 ** config.width - 1;
    const words = Array.from({ length: count }, (_, index) => config.contents[index] ?? this.erased);
    const idle = { writable: false, shift: 0, readBit: null, change: null, busy: false, showsStatus: false };
    this.state = socket.state('memory', { words, ...idle });
    this.output = socket.driver(config.miso);
    this.timer = socket.timer('write', () => this.finishWrite());
    this.clockWatch = socket.circuit.nets.watch([config.clock], (_, high) => {
      if (!high || !socket.isHigh(config.select) || this.state.busy) return;
      this.clock();
      this.followClock();
    });
    socket.watch(config.select, (high) => {
      if (high) this.showStatus();
      else this.deselect();
      this.followClock();
    });
    socket.circuit.store.restored.listen(() => this.followClock());
    this.followClock();
    socket.circuit.supplyChanged.listen(() => {
      if (socket.circuit.supplyVolts >= LOWEST_SUPPLY) return;
      Object.assign(this.state, idle);
      this.timer.cancel();
      this.output.release();
      this.followClock();
    });
  }

  private get isCommandOver(): boolean {
    const { readBit, shift } = this.state;
    return readBit === null && shift >> (2 + this.addressBits + this.config.width) !== 0;
  }

  /** It often shares its clock with a busy slave, whose edges cost less while nobody else listens. */
  private followClock(): void {
    const { select, clock } = this.config;
    // On one port, a single write may raise both pins.
    const mayRiseTogether = select >> 3 === clock >> 3;
    this.clockWatch.setActive(mayRiseTogether || (this.socket.isHigh(select) && !this.isCommandOver));
  }

  private put(bit: number): void {
    this.output.set(bit * REGULATOR_VOLTS, 0);
  }

  private showStatus(): void {
    const { showsStatus, shift, busy } = this.state;
    // DO stays off until select has been low, which empties `shift`.
    if (showsStatus && shift === 0 && this.socket.isHigh(this.config.select)) this.put(Number(!busy));
  }

  private deselect(): void {
    const { state } = this;
    this.output.release();
    state.shift = 0;
    state.readBit = null;
  }

  /** A 93C46 starts at once; it is the 93LC46 and the 93AA46 that wait for select to fall. */
  private startWrite(change: Change): void {
    const { state } = this;
    state.change = change;
    state.shift = COMMAND_OVER;
    state.busy = state.showsStatus = true;
    this.timer.after(WRITE_TIME);
  }

  private finishWrite(): void {
    const { state } = this;
    const { change } = state;
    state.words = state.words.map((word, index) =>
      change && (change.address ?? index) === index ? change.word : word,
    );
    state.change = null;
    state.busy = false;
    this.showStatus();
  }

  private clock(): void {
    const { state, addressBits } = this;
    const { width, mosi } = this.config;
    if (state.readBit !== null) {
      this.put((state.words[Math.floor(state.readBit / width)] >> (width - 1 - (state.readBit % width))) & 1);
      state.readBit = (state.readBit + 1) % CAPACITY_BITS;
      return;
    }
    const commandBits = 2 + addressBits;
    if (this.isCommandOver) return;
    state.shift = (state.shift << 1) | Number(this.socket.isHigh(mosi));
    if (state.shift === 1) {
      state.showsStatus = false;
      this.output.release();
    } else if (state.shift >> commandBits === 1) this.obey(state.shift, undefined);
    else if (state.shift >> (commandBits + width) === 1)
      this.obey(state.shift >> width, state.shift & this.erased);
  }

  /** Is called once after the address, and again if a word of data follows. */
  private obey(command: number, word: number | undefined): void {
    const { state, addressBits } = this;
    const opcode = (command >> addressBits) & 3;
    const address = command & ((1 << addressBits) - 1);
    const special = opcode === Opcode.special ? address >> (addressBits - 2) : undefined;
    if (opcode === Opcode.read) {
      state.readBit = address * this.config.width;
      this.put(0);
    } else if (special === Special.enable || special === Special.disable)
      state.writable = special === Special.enable;
    else if (state.writable) {
      const programmed = opcode === Opcode.erase || special === Special.eraseAll ? this.erased : word;
      if (programmed !== undefined)
        this.startWrite({ address: special === undefined ? address : null, word: programmed });
    }
  }
}
