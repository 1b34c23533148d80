import { nameOf } from '../../src/base/file-system.js';
import type { Board } from '../../src/board/board.js';
import { MAIN_BOARD } from '../../src/board/board-config.js';
import type { Breakpoint } from '../../src/tools/debug/breakpoint.js';
import { breakpointFrom, specOf } from '../../src/tools/debug/console/carry-over.js';
import type { ConsoleContext } from '../../src/tools/debug/console/command.js';
import { type BreakpointChanges, isIn, type StoredBreakpoint } from '../project/breakpoints.js';

/** Keeps a session's breakpoints in step with those that the page stores, whichever side changes them. */
export class BreakpointSync {
  /** By id: each as the page last gave it or was told of it, and how the session's then looked. */
  private known = new Map<number, { stored: StoredBreakpoint; look: string }>();

  constructor(private readonly context: ConsoleContext) {}

  /** What the page has not been told of yet stays as it is. Hits are counted on from `earlier`. */
  set(wanted: StoredBreakpoint[], earlier = this.context.session.breakpoints): void {
    const { session } = this.context;
    const untold = session.breakpoints.filter(({ id }) => !this.known.has(id));
    const known: typeof this.known = new Map();
    const given = wanted.flatMap((stored) => {
      const { id } = stored;
      const old = this.known.get(id);
      if (old && JSON.stringify(old.stored) === JSON.stringify(stored)) {
        known.set(id, old);
        return session.breakpoints.filter((each) => each.id === id);
      }
      const { hitCount, hitCondition } = earlier.find((each) => each.id === id) ?? { ...stored, hitCount: 0 };
      const breakpoint = { ...this.resolve(stored, wanted), hitCount, hitCondition };
      known.set(id, { stored, look: JSON.stringify(this.storedOf(breakpoint)) });
      return [breakpoint];
    });
    this.known = known;
    session.breakpoints = [...given, ...untold.filter(({ id }) => !known.has(id))];
    session.lastId = Math.max(session.lastId, ...known.keys());
  }

  takeChanges(): BreakpointChanges {
    const { breakpoints } = this.context.session;
    const deleted = [...this.known.keys()].filter((id) => !breakpoints.some((each) => each.id === id));
    const changes: BreakpointChanges = { added: [], changed: [], deleted };
    for (const id of deleted) this.known.delete(id);
    for (const breakpoint of breakpoints) {
      const [old, stored] = [this.known.get(breakpoint.id), this.storedOf(breakpoint)];
      const look = JSON.stringify(stored);
      if (old?.look === look) continue;
      (old ? changes.changed : changes.added).push(stored);
      this.known.set(breakpoint.id, { stored, look });
    }
    return changes;
  }

  private resolve(stored: StoredBreakpoint, all: StoredBreakpoint[]): Breakpoint {
    if (!('file' in stored)) return breakpointFrom(this.context, stored);
    const { file, line } = stored;
    const subject = `${nameOf(file)}:${line}`;
    // The file may have gone to another board, or its board may have a new name.
    const owners = this.context.session.main.boards.filter(({ firmware }) =>
      firmware.sourceMap?.files.has(file),
    );
    const hasOwn = ({ name }: Board): boolean =>
      all.filter(isIn(file)).some((each) => each.line === line && (each.board ?? MAIN_BOARD) === name);
    const board = owners.length === 1 && !hasOwn(owners[0]) ? owners[0].name : stored.board;
    return breakpointFrom(this.context, { ...stored, board, subject, isCode: true, place: { file, line } });
  }

  private storedOf(breakpoint: Breakpoint): StoredBreakpoint {
    const { subject, isCode, place, ...details } = specOf(this.context.session, breakpoint);
    return { ...details, ...(place ?? { subject, isCode }) };
  }
}
