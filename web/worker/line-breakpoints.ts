import { catchInput } from '../../src/base/diagnostic.js';
import { nameOf } from '../../src/base/file-system.js';
import { parseExpression } from '../../src/board/expression.js';
import type { Breakpoint } from '../../src/tools/debug/breakpoint.js';
import type { DebugSession } from '../../src/tools/debug/session.js';
import type { LineBreakpoint } from '../project/project.js';

/** Keeps a session's breakpoints in step with those in the editor's gutter, beside any from the console. */
export class LineBreakpoints {
  private made = new Map<Breakpoint, LineBreakpoint>();

  constructor(private readonly session: DebugSession) {}

  lineOf(breakpoint: Breakpoint): LineBreakpoint | undefined {
    return this.made.get(breakpoint);
  }

  /** Those that a command in the console has removed. */
  takeDeleted(): LineBreakpoint[] {
    const deleted = [...this.made].filter(([breakpoint]) => !this.session.breakpoints.includes(breakpoint));
    for (const [breakpoint] of deleted) this.made.delete(breakpoint);
    return deleted.map(([, line]) => line);
  }

  set(wanted: LineBreakpoint[]): void {
    const { session } = this;
    const earlier = new Map([...this.made].map(([breakpoint, line]) => [JSON.stringify(line), breakpoint]));
    const made = new Map<Breakpoint, LineBreakpoint>();
    for (const line of wanted) {
      const breakpoint = earlier.get(JSON.stringify(line)) ?? this.add(line);
      made.set(breakpoint, line);
    }
    session.breakpoints = session.breakpoints.filter((each) => made.has(each) || !this.made.has(each));
    this.made = made;
  }

  /** One that makes no sense in this build stays in the list, disabled, and says why. */
  private add({ file, line, condition }: LineBreakpoint): Breakpoint {
    const { session } = this;
    const text = `${nameOf(file)}:${line}${condition ? ` if ${condition}` : ''}`;
    const add = (): Breakpoint => {
      const test = condition ? parseExpression(session.board.firmware, condition) : undefined;
      return session.addBreakpoint(
        { kind: 'code', addresses: session.lines.addressesOf(file, line) },
        text,
        test,
      );
    };
    return catchInput(add, ({ message }) => {
      const unusable = session.addBreakpoint({ kind: 'code', addresses: [] }, `${text} (${message})`);
      return Object.assign(unusable, { enabled: false });
    });
  }
}
