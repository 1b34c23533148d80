import { basename } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { catchInput, inputError } from '../../base/diagnostic.js';
import { hex } from '../../base/hex.js';
import type { Breakpoint } from '../../tools/debug/breakpoint.js';
import { joinCondition, parseBreakpoint, parseCondition } from '../../tools/debug/console/breakpoint-text.js';
import { parseHitCondition } from '../../tools/debug/hit-condition.js';
import { lineWithCode } from '../../tools/debug/lines.js';
import { parseLogMessage } from '../../tools/debug/log-message.js';
import type { Arguments } from './arguments.js';
import type { Client } from './client.js';
import { addressIn, type Debuggee } from './debuggee.js';
import { describeError } from './errors.js';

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
type Subject = Pick<Breakpoint, 'trigger' | 'text' | 'place'>;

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
  resolve(debuggee: Debuggee): Subject;
  made?: Breakpoint;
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
      const file = sources.fileOf(source);
      const line = lineWithCode(session.lines, file, sources.lineOf(file, wish.line));
      const trigger = { kind: 'code', addresses: session.lines.addressesOf(file, line) } as const;
      return { trigger, text: `${basename(file)}:${line}`, place: { file, line } };
    });
  }

  setFunctions({ breakpoints }: Arguments<'setFunctionBreakpoints'>): Body {
    return this.set('functions', 'function breakpoint', breakpoints, ({ name }, debuggee) =>
      parse(debuggee, name, true),
    );
  }

  setInstructions({ breakpoints }: Arguments<'setInstructionBreakpoints'>): Body {
    return this.set('instructions', 'instruction breakpoint', breakpoints, (wish, debuggee) => {
      const address = addressIn(wish.instructionReference) + wish.offset;
      return parse(debuggee, address < 0 ? `${address}` : hex(address, 4), true);
    });
  }

  setData({ breakpoints }: Arguments<'setDataBreakpoints'>): Body {
    return this.set('data', 'data breakpoint', breakpoints, ({ accessType, dataId }, debuggee) =>
      parse(debuggee, `${WATCH_COMMANDS[accessType]} ${dataId}`, false),
    );
  }

  setExceptions({ filters }: Arguments<'setExceptionBreakpoints'>): Body {
    const wishes = filters.map((filter): Wish & { filter: string } => ({ filter }));
    return this.set('exceptions', 'exception', wishes, ({ filter }, debuggee) =>
      parse(debuggee, `catch ${filter}`, false),
    );
  }

  /** Takes them out of the session, so that only the console's follow their lines into the next build. */
  detach(): void {
    this.debuggee?.session.removeBreakpoints(this.entries.flatMap(({ made }) => made ?? []));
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
      const kept = entries.filter(({ made }) => !made || this.debuggee?.session.breakpoints.includes(made));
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
    return this.entries.find(({ made }) => made === breakpoint)?.reason ?? usual;
  }

  private get entries(): Entry[] {
    return [...this.groups.values()].flat();
  }

  private set<Each extends Wish>(
    group: string,
    reason: string,
    wishes: Each[],
    resolve: (wish: Each, debuggee: Debuggee) => Subject,
  ): Body {
    const { debuggee } = this;
    const left = this.groups.get(group) ?? [];
    const entries = wishes.map((wish) => {
      const key = JSON.stringify(wish);
      const index = left.findIndex((each) => each.key === key);
      const id = index >= 0 ? left[index].id : debuggee ? ++debuggee.session.lastId : ++this.lastId;
      const entry: Entry = { id, key, reason, wish, resolve: (each) => resolve(wish, each) };
      const earlier = index >= 0 ? left.splice(index, 1)[0].made : undefined;
      // It is made anew, since the same line of a file that has been edited is another line of the build.
      if (earlier) debuggee?.session.removeBreakpoints([earlier]);
      if (debuggee) this.make(entry, debuggee).hitCount = earlier?.hitCount ?? 0;
      return entry;
    });
    debuggee?.session.removeBreakpoints(left.flatMap(({ made }) => made ?? []));
    this.groups.set(group, entries);
    return { breakpoints: entries.map((entry) => this.describe(entry)) };
  }

  /** One that makes no sense in this build stays in the list, disabled, and says why. */
  private make(entry: Entry, debuggee: Debuggee): Breakpoint {
    const { id, wish, reason } = entry;
    const { board } = debuggee.session;
    const [condition, hits] = [wish.condition, wish.hitCondition].map((text) => text?.trim() || undefined);
    const usable = (): Breakpoint => {
      if (debuggee.noDebug) throw inputError('no-debug', 'the firmware runs without debugging');
      const { trigger, text, place } = entry.resolve(debuggee);
      return {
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
      };
    };
    entry.made = catchInput(usable, (error): Breakpoint => {
      const trigger = { kind: 'code' as const, addresses: [] };
      return {
        id,
        board: board.name,
        trigger,
        text: reason,
        enabled: false,
        hitCount: 0,
        fault: describeError(error),
      };
    });
    debuggee.session.breakpoints.push(entry.made);
    return entry.made;
  }

  private describe(entry: Entry): DebugProtocol.Breakpoint {
    const { id, made } = entry;
    const address = made?.trigger.kind === 'code' ? made.trigger.addresses.at(0) : undefined;
    const place = made?.place ?? this.debuggee?.session.lines.statementAt(address ?? -1)?.place;
    const { source, line } = this.debuggee?.sources.locator()(place) ?? {};
    const obstacle = made ? (made.fault ?? 'it is disabled in the console') : 'nothing is launched yet';
    const breakpoint: DebugProtocol.Breakpoint = {
      ...{ id, verified: made?.enabled ?? false, source, line },
      instructionReference: address === undefined ? undefined : hex(address, 4),
      ...(!made?.enabled && { message: obstacle, reason: made ? 'failed' : 'pending' }),
    };
    entry.told = JSON.stringify(breakpoint);
    return breakpoint;
  }
}

function parse({ debug }: Debuggee, text: string, isCode: boolean): Subject {
  const { trigger, place, condition } = parseBreakpoint(debug, text, isCode);
  if (condition) throw inputError('bad-argument', "a condition goes in the breakpoint's own field for it");
  return { trigger, place, text };
}
