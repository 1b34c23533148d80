import type { Inspector } from '../chip/run-loop.js';
import { InputError } from '../diagnostics/diagnostic.js';
import { hex } from '../diagnostics/hex.js';
import { ADDRESS_SPACE, CELLS, COMMON_RAM } from '../isa/memory.js';
import type { Access, Breakpoint, Hit } from './breakpoint.js';
import type { Events } from './events.js';
import type { Player } from './player.js';
import { bitsRead, bitsWritten, describeSpot, peekSpot, type Spot, spotsOf } from './spot.js';

interface WatchedSpot {
  breakpoint: Breakpoint;
  spot: Spot;
  mask: number;
  access: Access;
}

/** A hit whose condition and message must wait until the instruction or event is over. */
type Sighting = Omit<Hit, 'message'> & { describe?: () => string };

/**
 * Runs a player and stops it at breakpoints and at a goal. It only looks and stops, and a run is the same however
 * it is cut, so watching cannot change it. Without code or data breakpoints or a goal, the fast engine runs.
 */
export class Lookout {
  /** The instruction that starts at this time is not stopped before: it is the one that the run resumes with. */
  passAt = -1;
  reachedGoal = false;
  private sightings: Sighting[] = [];
  private readonly code: Breakpoint[][] = [];
  private readonly hasCode = new Uint8Array(ADDRESS_SPACE);
  private readonly watched: WatchedSpot[] = [];

  constructor(
    private readonly player: Player,
    private readonly events: Events,
    private readonly breakpoints: Breakpoint[],
    private readonly goal?: Inspector,
  ) {
    for (const breakpoint of breakpoints) {
      const { trigger } = breakpoint;
      if (trigger.kind === 'code') {
        for (const address of trigger.addresses) {
          (this.code[address] ??= []).push(breakpoint);
          this.hasCode[address] = 1;
        }
      } else if (trigger.kind === 'data') {
        const { target, access } = trigger;
        for (const spot of spotsOf(target))
          this.watched.push({ breakpoint, spot, mask: target.mask, access });
      }
    }
  }

  /** Runs about one leg of the player's. `take` gets each hit, and ends the run by giving true. */
  run(limit: number, take: (hits: Hit[]) => boolean): void {
    const { board, recording } = this.player;
    const end = Math.min(limit, board.now - (board.now % recording.spacing) + recording.spacing);
    const stops = this.listen();
    if (this.goal || this.code.length > 0 || this.watched.length > 0) board.loop.inspector = this.inspect;
    try {
      while (board.now < end && !this.reachedGoal) {
        this.player.advance(end);
        const hits = this.confirm();
        if (hits.length > 0 && take(hits)) return;
      }
    } finally {
      board.loop.inspector = undefined;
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
      if (this.hasCode[pc]) for (const breakpoint of this.code[pc]) this.sightings.push({ breakpoint, time });
      if (this.reachedGoal || this.hasCode[pc]) {
        this.passAt = time;
        return true;
      }
    }
    const { cpu } = board.chip;
    const op = cpu.program[pc];
    for (const watched of this.watched) {
      const { spot, mask, access } = watched;
      if (access !== 'read' && bitsWritten(cpu, op, spot) & mask)
        this.sightWrite(watched, peekSpot(cpu, spot), '', pc);
      else if (access !== 'write' && bitsRead(cpu, op, spot) & mask) {
        const value = peekSpot(cpu, spot);
        this.sight(watched.breakpoint, () => `${describeSpot(spot)} was read: ${hex(value)}`, pc);
      }
    }
    return false;
  };

  private listen(): (() => void)[] {
    const { chip } = this.player.board;
    const written = (test: (spot: Spot) => boolean, by: string, before?: number): void => {
      for (const watched of this.watched)
        if (watched.access !== 'read' && test(watched.spot)) this.sightWrite(watched, before, ` by ${by}`);
    };
    return [
      chip.cpu.storedByHardware.listen(({ cell, before, by }) =>
        written((spot) => spot === cell, by, before),
      ),
      chip.wasReset.listen((cause) => {
        if (cause === 'power-on') written((spot) => spot >= COMMON_RAM && spot < CELLS, 'the power-on reset');
      }),
      this.player.changed.listen((change) => {
        if ('spot' in change) written((spot) => spot === change.spot, 'the debugger');
      }),
      ...this.breakpoints.flatMap((breakpoint) => {
        const { trigger } = breakpoint;
        if (trigger.kind === 'code' || trigger.kind === 'data') return [];
        return this.events.listen(trigger, (message) => {
          const byInstruction = chip.cpu.clock.inBurst && trigger.kind !== 'interrupt';
          this.sight(breakpoint, () => message, byInstruction ? chip.cpu.state.pc : undefined);
        });
      }),
    ];
  }

  private sightWrite(
    { breakpoint, spot }: WatchedSpot,
    before: number | undefined,
    by: string,
    pc?: number,
  ): void {
    const { cpu } = this.player.board.chip;
    const from = before === undefined ? '' : `${hex(before)} → `;
    this.sight(
      breakpoint,
      () => `${describeSpot(spot)} was written${by}: ${from}${hex(peekSpot(cpu, spot))}`,
      pc,
    );
  }

  private sight(breakpoint: Breakpoint, describe: () => string, pc?: number): void {
    const { board } = this.player;
    board.chip.cpu.clock.sync();
    this.sightings.push({ breakpoint, describe, time: board.now, pc });
    board.loop.stop();
  }

  private confirm(): Hit[] {
    if (this.sightings.length === 0) return [];
    const { sightings } = this;
    this.sightings = [];
    return sightings.flatMap(({ describe, ...hit }) => {
      try {
        return hit.breakpoint.condition?.value(this.player.board) === 0
          ? []
          : { ...hit, message: describe?.() };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { ...hit, message: `its condition failed: ${error.message}` };
      }
    });
  }
}
