import { describeLocation, locationsOf } from '../../analysis/names.js';
import { InputError } from '../../base/diagnostic.js';
import { hex } from '../../base/hex.js';
import { NEVER } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { RSR } from '../../isa/core.js';
import { extract, isRam, type Location } from '../../isa/registers.js';
import { Operation } from '../../isa/semantics.js';
import { bitsRead, bitsWritten, peekLocation } from '../../sim/cpu/access.js';
import type { Inspection, Inspector } from '../../sim/run-loop.js';
import type { Access, Breakpoint, Hit, WriteFilter } from './breakpoint.js';
import { listenFor } from './events.js';
import type { Player } from './player.js';

interface Watchpoint {
  breakpoint: Breakpoint;
  location: Location;
  mask: number;
  access: Access;
  writes: WriteFilter | undefined;
  /** The byte when the run last went on. A power-on reset tells of itself only when RAM is lost already. */
  last: number;
  /** What the instruction that is executing does to it, and the byte before that. A hot loop makes no object. */
  use: 'read' | 'write' | undefined;
  before: number;
}

/** A hit whose condition and message must wait until the instruction or event is over. */
interface PendingHit extends Hit {
  data?: { watched: Watchpoint; before: number; isRead: boolean; by?: string };
}

const BY_RESET = 'the power-on reset';
const BY_DEBUGGER = 'the debugger';

/** Stops one board's loop at its breakpoints and at a goal. Only a goal makes it look at every instruction. */
export class BreakpointMonitor {
  /** The instruction that starts at this time is not stopped before: it is the one that the run resumes with. */
  passAt = -1;
  reachedGoal = false;
  /** Of events, and of the instruction that is about to execute. */
  private readonly pending: PendingHit[] = [];
  /** Of the instruction that is executing, if it uses a watched byte. */
  private readonly user = { isKnown: false, time: NEVER, pc: 0 };
  /** Those whose conditions held. */
  private readonly hits: Hit[] = [];
  private readonly inspection: Inspection;
  private readonly code: Breakpoint[][] = [];
  private readonly hasCode: Uint8Array;
  private readonly watched: Watchpoint[] = [];

  constructor(
    private readonly player: Player,
    readonly board: Board,
    private readonly breakpoints: Breakpoint[],
    private readonly goal?: Inspector,
  ) {
    const { device } = board;
    this.hasCode = new Uint8Array(device.addressSpace);
    for (const breakpoint of breakpoints) {
      const { trigger } = breakpoint;
      if (trigger.kind === 'code') {
        for (const address of trigger.addresses) {
          (this.code[address] ??= []).push(breakpoint);
          this.hasCode[address] = 1;
        }
      } else if (trigger.kind === 'data') {
        const { target, access, writes } = trigger;
        for (const location of locationsOf(device, target))
          this.watched.push({
            breakpoint,
            location,
            mask: target.mask,
            access,
            writes,
            last: 0,
            use: undefined,
            before: 0,
          });
      }
    }
    const locations = (unless: Access): Location[] =>
      this.watched.filter(({ access }) => access !== unless).map(({ location }) => location);
    const addresses = Object.keys(this.code).map(Number);
    this.inspection = {
      before: (pc) => this.before(pc),
      after: () => this.after(),
      interest: goal ? undefined : { addresses, reads: locations('write'), writes: locations('read') },
    };
  }

  /** Begins to watch, and gives the functions that end it. */
  arm(): (() => void)[] {
    const stops = this.listen();
    this.noteValues();
    if (this.goal || this.code.length > 0 || this.watched.length > 0)
      stops.push(this.board.loop.inspect(this.inspection));
    return stops;
  }

  /** Of the breakpoints on an instruction that starts at this very moment, unless a run has met them already. */
  hitsAhead(): Hit[] {
    const { now, chip } = this.board;
    const { cpu, power } = chip;
    // The entry of an interrupt takes time, so the handler's first instruction starts later.
    if (now === this.passAt || !power.executes || cpu.clock.time !== now || cpu.interruptDue) return [];
    this.passAt = now;
    for (const breakpoint of this.code[cpu.state.pc] ?? []) this.keepIfMet({ breakpoint, time: now });
    return this.hits.splice(0);
  }

  private before(pc: number): boolean {
    const { board } = this;
    const time = board.now;
    if (time !== this.passAt) {
      if (this.goal?.(pc)) this.reachedGoal = true;
      if (this.hasCode[pc]) for (const breakpoint of this.code[pc]) this.keepIfMet({ breakpoint, time });
      if (this.reachedGoal || this.hits.length > 0) {
        this.passAt = time;
        return true;
      }
    }
    const { user } = this;
    user.isKnown = false;
    const { cpu } = board.chip;
    const op = cpu.program[pc];
    for (const watched of this.watched) {
      const { location, mask, access, writes } = watched;
      const isWrite =
        access !== 'read' &&
        (bitsWritten(cpu, op, location) & mask) !== 0 &&
        (writes === 'all' || op.operation !== Operation.Move || !(isRam(location) || location === RSR));
      const isRead = !isWrite && access !== 'write' && (bitsRead(cpu, op, location) & mask) !== 0;
      watched.use = isWrite ? 'write' : isRead ? 'read' : undefined;
      if (!watched.use) continue;
      watched.before = peekLocation(cpu, location);
      user.isKnown = true;
      user.time = time;
      user.pc = pc;
    }
    return false;
  }

  private after(): boolean {
    const { isKnown, time, pc } = this.user;
    if (!isKnown) return false;
    this.noteValues();
    for (const watched of this.watched) {
      const { use, before, breakpoint } = watched;
      if (use) this.keepIfMet({ breakpoint, time, pc, data: { watched, before, isRead: use === 'read' } });
    }
    return this.hits.length > 0;
  }

  /** Watches for all but what instructions do. */
  listen(): (() => void)[] {
    const { chip } = this.board;
    const written = (test: (location: Location) => boolean, by: string, before?: number): void => {
      for (const watched of this.watched) {
        if (watched.access === 'read' || !test(watched.location)) continue;
        const data = { watched, before: before ?? watched.last, isRead: false, by };
        this.note({ breakpoint: watched.breakpoint, data });
      }
    };
    return [
      chip.cpu.storedByHardware.listen(({ cell, before, by }) =>
        written((location) => location === cell, by, before),
      ),
      chip.wasReset.listen((cause) => {
        if (cause === 'power-on') written(isRam, BY_RESET);
      }),
      this.player.poked.listen((poke) =>
        written(
          (location) => poke.board === this.board && location === poke.location,
          BY_DEBUGGER,
          poke.before,
        ),
      ),
      ...this.breakpoints.flatMap((breakpoint) => {
        const { trigger } = breakpoint;
        if (trigger.kind === 'code' || trigger.kind === 'data') return [];
        const stop = listenFor(this.board, trigger, (message) => {
          const byInstruction = chip.cpu.clock.inBurst && trigger.kind !== 'interrupt';
          this.note({ breakpoint, message, pc: byInstruction ? chip.cpu.state.pc : undefined });
        });
        return stop ?? [];
      }),
    ];
  }

  private note(hit: Omit<PendingHit, 'time'>): void {
    const { board } = this;
    board.chip.cpu.clock.sync();
    this.pending.push({ ...hit, time: board.now });
    board.loop.stop();
  }

  private noteValues(): void {
    for (const watched of this.watched) watched.last = peekLocation(this.board.chip.cpu, watched.location);
  }

  /** Gives the hits since it was last asked. The board must be where they have stopped it. */
  confirm(): Hit[] {
    if (this.pending.length > 0) this.noteValues();
    for (const hit of this.pending.splice(0)) this.keepIfMet(hit);
    return this.hits.splice(0);
  }

  private keepIfMet({ breakpoint, time, pc, message, data }: PendingHit): void {
    let outcome: Pick<Hit, 'message' | 'isFault'>;
    try {
      if (!this.isMet(breakpoint, data)) return;
      outcome = { message: data ? this.describe(data) : message };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcome = { message: `its condition failed: ${error.message}`, isFault: true };
    }
    this.hits.push({ breakpoint, time, pc, ...outcome, text: breakpoint.log?.format() });
  }

  private isMet({ condition }: Breakpoint, data: PendingHit['data']): boolean {
    if (!data) return condition?.value(this.board) !== 0;
    const { mask, writes, last } = data.watched;
    const transition = { before: extract(data.before, mask), after: extract(last, mask) };
    if (!data.isRead && writes === 'change' && transition.before === transition.after) return false;
    return condition?.value(this.board, transition) !== 0;
  }

  private describe({
    watched: { location, last },
    before,
    isRead,
    by,
  }: NonNullable<PendingHit['data']>): string {
    const from = by === BY_RESET || by === BY_DEBUGGER ? '' : `${hex(before)} → `;
    const event = isRead ? `read: ${hex(before)}` : `written${by ? ` by ${by}` : ''}: ${from}${hex(last)}`;
    return `${describeLocation(this.board.device, location)} was ${event}`;
  }
}
