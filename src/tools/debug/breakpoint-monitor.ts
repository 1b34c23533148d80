import { describeLocation, locationsOf } from '../../analysis/names.js';
import { catchInput } from '../../base/diagnostic.js';
import { hex } from '../../base/hex.js';
import { complete } from '../../base/task.js';
import { NEVER } from '../../base/time.js';
import { COMMON_RAM } from '../../isa/core.js';
import type { Location } from '../../isa/registers.js';
import { bitsRead, bitsWritten, peekLocation } from '../../sim/cpu/access.js';
import type { Inspector } from '../../sim/run-loop.js';
import type { Access, Breakpoint, Hit } from './breakpoint.js';
import { listenFor } from './events.js';
import type { Player } from './player.js';

interface Watchpoint {
  breakpoint: Breakpoint;
  location: Location;
  mask: number;
  access: Access;
}

/** A hit whose condition and message must wait until the instruction or event is over. */
type PendingHit = Omit<Hit, 'message'> & { describe?: () => string };

/**
 * Runs a player and stops it at breakpoints and at a goal. It only looks and stops, and a run is the same however
 * it is cut, so watching cannot change it. Without code or data breakpoints or a goal, the fast engine runs.
 */
export class BreakpointMonitor {
  /** The instruction that starts at this time is not stopped before: it is the one that the run resumes with. */
  passAt = -1;
  reachedGoal = false;
  private pending: PendingHit[] = [];
  private readonly code: Breakpoint[][] = [];
  private readonly hasCode: Uint8Array;
  private readonly watched: Watchpoint[] = [];

  constructor(
    private readonly player: Player,
    private readonly breakpoints: Breakpoint[],
    private readonly goal?: Inspector,
  ) {
    const { device } = player.board;
    this.hasCode = new Uint8Array(device.addressSpace);
    for (const breakpoint of breakpoints) {
      const { trigger } = breakpoint;
      if (trigger.kind === 'code') {
        for (const address of trigger.addresses) {
          (this.code[address] ??= []).push(breakpoint);
          this.hasCode[address] = 1;
        }
      } else if (trigger.kind === 'data') {
        const { target, access } = trigger;
        for (const location of locationsOf(device, target))
          this.watched.push({ breakpoint, location, mask: target.mask, access });
      }
    }
  }

  /** Runs about one leg of the player's. `take` gets each hit, and ends the run by giving true. */
  run(limit: number, take: (hits: Hit[]) => boolean): void {
    const { board, recording } = this.player;
    const end = Math.min(limit, board.now - (board.now % recording.spacing) + recording.spacing);
    const stops = this.listen();
    if (this.goal || this.code.length > 0 || this.watched.length > 0)
      stops.push(board.loop.inspect(this.inspect));
    const isDone = (): boolean => {
      const hits = this.confirm();
      return (hits.length > 0 && take(hits)) || this.reachedGoal;
    };
    try {
      complete(this.player.runUntil(isDone, end - board.now, NEVER));
    } finally {
      for (const stop of stops) stop();
    }
  }

  /** Gives the hits of something that takes no time. */
  during(action: () => void): Hit[] {
    const stops = this.listen();
    try {
      action();
    } finally {
      for (const stop of stops) stop();
    }
    return this.confirm();
  }

  private readonly inspect: Inspector = (pc) => {
    const { board } = this.player;
    const time = board.now;
    if (time !== this.passAt) {
      if (this.goal?.(pc)) this.reachedGoal = true;
      if (this.hasCode[pc]) for (const breakpoint of this.code[pc]) this.pending.push({ breakpoint, time });
      if (this.reachedGoal || this.hasCode[pc]) {
        this.passAt = time;
        return true;
      }
    }
    const { cpu } = board.chip;
    const op = cpu.program[pc];
    for (const watched of this.watched) {
      const { location, mask, access } = watched;
      if (access !== 'read' && bitsWritten(cpu, op, location) & mask)
        this.noteWrite(watched, peekLocation(cpu, location), '', pc);
      else if (access !== 'write' && bitsRead(cpu, op, location) & mask) {
        const value = peekLocation(cpu, location);
        this.noteHit(
          watched.breakpoint,
          () => `${describeLocation(cpu.device, location)} was read: ${hex(value)}`,
          pc,
        );
      }
    }
    return false;
  };

  private listen(): (() => void)[] {
    const { chip } = this.player.board;
    const written = (test: (location: Location) => boolean, by: string, before?: number): void => {
      for (const watched of this.watched)
        if (watched.access !== 'read' && test(watched.location)) this.noteWrite(watched, before, ` by ${by}`);
    };
    return [
      chip.cpu.storedByHardware.listen(({ cell, before, by }) =>
        written((location) => location === cell, by, before),
      ),
      chip.wasReset.listen((cause) => {
        if (cause === 'power-on')
          written(
            (location) => location >= COMMON_RAM && location < chip.cpu.ram.length,
            'the power-on reset',
          );
      }),
      this.player.changed.listen((change) => {
        if ('location' in change) written((location) => location === change.location, 'the debugger');
      }),
      ...this.breakpoints.flatMap((breakpoint) => {
        const { trigger } = breakpoint;
        if (trigger.kind === 'code' || trigger.kind === 'data') return [];
        const stop = listenFor(this.player.board, trigger, (message) => {
          const byInstruction = chip.cpu.clock.inBurst && trigger.kind !== 'interrupt';
          this.noteHit(breakpoint, () => message, byInstruction ? chip.cpu.state.pc : undefined);
        });
        return stop ?? [];
      }),
    ];
  }

  private noteWrite(
    { breakpoint, location }: Watchpoint,
    before: number | undefined,
    by: string,
    pc?: number,
  ): void {
    const { cpu } = this.player.board.chip;
    const from = before === undefined ? '' : `${hex(before)} → `;
    this.noteHit(
      breakpoint,
      () =>
        `${describeLocation(cpu.device, location)} was written${by}: ${from}${hex(peekLocation(cpu, location))}`,
      pc,
    );
  }

  private noteHit(breakpoint: Breakpoint, describe: () => string, pc?: number): void {
    const { board } = this.player;
    board.chip.cpu.clock.sync();
    this.pending.push({ breakpoint, describe, time: board.now, pc });
    board.loop.stop();
  }

  private confirm(): Hit[] {
    if (this.pending.length === 0) return [];
    const { pending } = this;
    this.pending = [];
    return pending.flatMap(({ describe, ...hit }) =>
      catchInput(
        () =>
          hit.breakpoint.condition?.value(this.player.board) === 0 ? [] : { ...hit, message: describe?.() },
        (error) => ({ ...hit, message: `its condition failed: ${error.message}` }),
      ),
    );
  }
}
