import { basename } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { catchInput, inputError } from '../../base/diagnostic.js';
import { hex } from '../../base/hex.js';
import type { Board } from '../../board/board.js';
import type { Breakpoint } from '../../tools/debug/breakpoint.js';
import {
  boardsOfBreakpoint,
  joinCondition,
  parseBreakpoint,
  parseCondition,
} from '../../tools/debug/console/breakpoint-text.js';
import { wherePossible } from '../../tools/debug/console/boards.js';
import { parseHitCondition } from '../../tools/debug/hit-condition.js';
import { lineWithCode } from '../../tools/debug/lines.js';
import { parseLogMessage } from '../../tools/debug/log-message.js';
import type { Arguments } from './arguments.js';
import type { Client } from './client.js';
import type { Debuggee } from './debuggee.js';
import { describeError } from './errors.js';
import { addressIn, referenceTo } from './threads.js';

export const EXCEPTION_FILTERS: DebugProtocol.ExceptionBreakpointsFilter[] = [
  {
    filter: 'warning',
    label: 'Warnings',
    description: 'Such as a stack overflow or a read of unwritten RAM',
  },
  { filter: 'reset', label: 'Resets', description: 'By the watchdog or the supply' },
  { filter: 'interrupt', label: 'Interrupts' },
];

/** VS Code calls a breakpoint on writes "Break on Value Change". */
const WATCH_COMMANDS = { write: 'watch -change', read: 'rwatch', readWrite: 'awatch' };

type Body = DebugProtocol.SetBreakpointsResponse['body'];
type Subject = Pick<Breakpoint, 'trigger' | 'text' | 'place'> & { board: Board };

interface Wish {
  condition?: string;
  hitCondition?: string;
  logMessage?: string;
}

/** A breakpoint as the editor asked for it, which outlives a build. */
interface Entry {
  id: number;
  /** The same for the same wish, so that it keeps its number and its count when its neighbours change. */
  key: string;
  /** What a stop at it is called. */
  reason: string;
  wish: Wish;
  /** Gives one for each board that it is on. */
  resolve(debuggee: Debuggee): Subject[];
  /** They share its number. None before a launch. */
  made: Breakpoint[];
  /** Why it is not on all of its boards. */
  remark?: string;
  /** What the editor was last told of it. */
  told?: string;
}

/** Keeps the session's breakpoints in step with the editor's, beside any from the console. */
export class Breakpoints {
  /** A request replaces one group: those of a file, or those of a kind. */
  private readonly groups = new Map<string, Entry[]>();
  private debuggee: Debuggee | undefined;
  private lastId = 0;

  constructor(private readonly client: Client) {}

  setLines({ source, breakpoints, lines }: Arguments<'setBreakpoints'>): Body {
    const wishes = breakpoints ?? lines.map((line) => ({ line }));
    const group = `file ${source.sourceReference || source.path}`;
    return this.set<Wish & { line: number }>(group, 'breakpoint', wishes, (wish, { sources, session }) => {
      const wanted = sources.lineOf(sources.fileOf(source), wish.line);
      const fileOn = sources.finderOf(source);
      return session.boardsWithLine(fileOn, wanted).map((board) => {
        const [file, lines] = [fileOn(board) ?? '', session.linesOf(board)];
        const line = lineWithCode(lines, file, wanted);
        const trigger = { kind: 'code', addresses: lines.addressesOf(file, line) } as const;
        return { board, trigger, text: `${basename(file)}:${line}`, place: { file, line } };
      });
    });
  }

  setFunctions({ breakpoints }: Arguments<'setFunctionBreakpoints'>): Body {
    return this.set('functions', 'function breakpoint', breakpoints, ({ name }, debuggee) =>
      parseOnAll(debuggee, name, true),
    );
  }

  setInstructions({ breakpoints }: Arguments<'setInstructionBreakpoints'>): Body {
    return this.set('instructions', 'instruction breakpoint', breakpoints, (wish, debuggee) => {
      const { board, address: base } = addressIn(debuggee.session, wish.instructionReference);
      const address = base + wish.offset;
      return parse(debuggee, board, address < 0 ? `${address}` : hex(address, 4), true);
    });
  }

  setData({ breakpoints }: Arguments<'setDataBreakpoints'>): Body {
    return this.set('data', 'data breakpoint', breakpoints, ({ accessType, dataId }, debuggee) =>
      parse(debuggee, debuggee.session.main, `${WATCH_COMMANDS[accessType]} ${dataId}`, false),
    );
  }

  setExceptions({ filters }: Arguments<'setExceptionBreakpoints'>): Body {
    const wishes = filters.map((filter): Wish & { filter: string } => ({ filter }));
    return this.set('exceptions', 'exception', wishes, ({ filter }, debuggee) =>
      parseOnAll(debuggee, `catch ${filter}`, false),
    );
  }

  /** Takes them out of the session, so that only the console's follow their lines into the next build. */
  detach(): void {
    this.debuggee?.session.removeBreakpoints(this.entries.flatMap(({ made }) => made));
  }

  attach(debuggee: Debuggee): void {
    this.debuggee = debuggee;
    debuggee.session.lastId = Math.max(debuggee.session.lastId, this.lastId);
    for (const entry of this.entries) this.make(entry, debuggee);
    this.tellChanges();
  }

  /** After a build, or a command that may have deleted or disabled some. */
  tellChanges(): void {
    for (const [group, entries] of this.groups) {
      const kept = entries.filter(
        ({ made }) =>
          made.length === 0 || made.some((each) => this.debuggee?.session.breakpoints.includes(each)),
      );
      this.groups.set(group, kept);
      for (const entry of entries) {
        const { told } = entry;
        const breakpoint = this.describe(entry);
        if (!kept.includes(entry)) this.client.send('breakpoint', { reason: 'removed', breakpoint });
        else if (entry.told !== told) this.client.send('breakpoint', { reason: 'changed', breakpoint });
      }
    }
  }

  reasonOf(breakpoint: Breakpoint): string {
    const { kind } = breakpoint.trigger;
    const usual = kind === 'code' ? 'breakpoint' : kind === 'data' ? 'data breakpoint' : 'exception';
    return this.entries.find(({ made }) => made.includes(breakpoint))?.reason ?? usual;
  }

  private get entries(): Entry[] {
    return [...this.groups.values()].flat();
  }

  private set<Each extends Wish>(
    group: string,
    reason: string,
    wishes: Each[],
    resolve: (wish: Each, debuggee: Debuggee) => Subject[],
  ): Body {
    const { debuggee } = this;
    const left = this.groups.get(group) ?? [];
    const entries = wishes.map((wish) => {
      const key = JSON.stringify(wish);
      const index = left.findIndex((each) => each.key === key);
      const id = index >= 0 ? left[index].id : debuggee ? ++debuggee.session.lastId : ++this.lastId;
      const entry: Entry = { id, key, reason, wish, made: [], resolve: (each) => resolve(wish, each) };
      const earlier = index >= 0 ? left.splice(index, 1)[0].made : [];
      // It is made anew, since the same line of a file that has been edited is another line of the build.
      debuggee?.session.removeBreakpoints(earlier);
      if (debuggee) this.make(entry, debuggee);
      for (const made of entry.made)
        made.hitCount = earlier.find(({ board }) => board === made.board)?.hitCount ?? 0;
      return entry;
    });
    debuggee?.session.removeBreakpoints(left.flatMap(({ made }) => made));
    this.groups.set(group, entries);
    return { breakpoints: entries.map((entry) => this.describe(entry)) };
  }

  /** One that makes no sense in this build stays in the list, disabled, and says why. */
  private make(entry: Entry, debuggee: Debuggee): void {
    const { id, wish, reason } = entry;
    const { session, noDebug } = debuggee;
    const [condition, hits] = [wish.condition, wish.hitCondition].map((text) => text?.trim() || undefined);
    const usable = ({ board, trigger, text, place }: Subject): Breakpoint => ({
      ...{
        id,
        board: board.name,
        trigger,
        place,
        text: joinCondition(text, condition),
        enabled: true,
        hitCount: 0,
      },
      condition: parseCondition(board, trigger, condition),
      hitCondition: hits === undefined ? undefined : parseHitCondition(hits),
      log: wish.logMessage ? parseLogMessage(board, wish.logMessage) : undefined,
    });
    const remarks: string[] = [];
    const all = (): Breakpoint[] => {
      if (noDebug) throw inputError('no-debug', 'the firmware runs without debugging');
      return wherePossible(entry.resolve(debuggee), usable, ({ board }, error) =>
        remarks.push(`not on ${board.name}: ${describeError(error)}`),
      );
    };
    entry.made = catchInput(all, (error): Breakpoint[] => {
      const trigger = { kind: 'code' as const, addresses: [] };
      const board = session.main.name;
      return [{ id, board, trigger, text: reason, enabled: false, hitCount: 0, fault: describeError(error) }];
    });
    entry.remark = remarks.join('; ') || undefined;
    session.breakpoints.push(...entry.made);
  }

  private describe(entry: Entry): DebugProtocol.Breakpoint {
    const { id, remark } = entry;
    const { session, sources } = this.debuggee ?? {};
    const made = entry.made.at(0);
    const board = made && session?.boardOf(made);
    const address = made?.trigger.kind === 'code' ? made.trigger.addresses.at(0) : undefined;
    const place = made?.place ?? (board && session?.linesOf(board).statementAt(address ?? -1)?.place);
    const { source, line } = sources?.locator()(place) ?? {};
    const obstacle = made ? (made.fault ?? 'it is disabled in the console') : 'nothing is launched yet';
    const breakpoint: DebugProtocol.Breakpoint = {
      ...{ id, verified: made?.enabled ?? false, source, line },
      instructionReference: board && address !== undefined ? referenceTo(board, address, 4) : undefined,
      ...(made?.enabled ? { message: remark } : { message: obstacle, reason: made ? 'failed' : 'pending' }),
    };
    entry.told = JSON.stringify(breakpoint);
    return breakpoint;
  }
}

/** As the console would with this board in focus. */
function parse({ debug, session }: Debuggee, focus: Board, written: string, isCode: boolean): Subject[] {
  const [boards, text] = session.withFocus(focus, () => boardsOfBreakpoint(debug, written, isCode));
  return boards.map((board) => {
    const { trigger, place, condition } = session.withFocus(board, () =>
      parseBreakpoint(debug, text, isCode),
    );
    if (condition) throw inputError('bad-argument', "a condition goes in the breakpoint's own field for it");
    return { board, trigger, place, text };
  });
}

/** An editor's breakpoint belongs to no thread, so without a prefix it is on every board where it means something. */
function parseOnAll(debuggee: Debuggee, text: string, isCode: boolean): Subject[] {
  const { boards } = debuggee.session.main;
  const subjects = wherePossible(boards, (board) => parse(debuggee, board, text, isCode)).flat();
  return boards.flatMap((board) => subjects.find((each) => each.board === board) ?? []);
}
