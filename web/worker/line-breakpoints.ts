import type { Breakpoint } from '../../src/debug/breakpoint.js';
import { parseExpression } from '../../src/debug/expression.js';
import type { Session } from '../../src/debug/session.js';
import { InputError } from '../../src/diagnostics/diagnostic.js';
import { nameOf } from '../../src/asm/file-system.js';
import type { LineBreakpoint } from '../project/project.js';

/** Keeps a session's breakpoints in step with those in the editor's gutter, beside any from the console. */
export class LineBreakpoints {
  private made = new Map<Breakpoint, LineBreakpoint>();

  constructor(private readonly session: Session) {}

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
    try {
      const test = condition ? parseExpression(session.board.firmware, condition) : undefined;
      return session.addBreakpoint(
        { kind: 'code', addresses: session.lines.addressesOf(file, line) },
        text,
        test,
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return Object.assign(
        session.addBreakpoint({ kind: 'code', addresses: [] }, `${text} (${error.message})`),
        { enabled: false },
      );
    }
  }
}
