import { catchInput } from '../../base/diagnostic.js';
import { type CodeOptions, parseOption } from '../../isa/options.js';
import { Fault } from './fault.js';
import type { Program } from './program.js';
import type { Scope } from './scope.js';
import { type Line, type OptionComment, type Span, textOf } from './span.js';

/** Any punctuation may open the comment. A second `;` starts a remark. */
const SETTING = /^([^\p{L}\p{N}`'"]*)em78-option(?![\w-])[:：]?\s*([^;]*)/iu;
/** What looks like a setting, wherever it stands and however it is spelt. */
const ATTEMPT = /em78\W?_?opt\w{0,8}[\s:：]+[\w-]{1,32}\s*[=＝]/i;

/** A second comment sign before a setting, which is how one is switched off. */
const COMMENTED_OUT = /[;；]|\/[/*]/;

interface Setting {
  name: string;
  value: CodeOptions[string];
  span: Span;
  hasWarned?: boolean;
}

/** Reads `; em78-option NAME=VALUE`, in any kind of comment, for one pass. */
export class OptionComments {
  /** A macro brings its lines back at each call, so each is scanned only once. */
  private readonly byLine = new Map<Line, Setting[]>();
  private readonly refused = new Set<Line>();
  private readonly inForce = new Map<string, Setting>();

  constructor(private readonly program: Program) {}

  read(line: Line, scope: Scope): void {
    const known = this.byLine.get(line);
    if (known) return known.forEach((setting) => this.apply(setting, scope));
    const last = new Map<string, Setting>();
    for (const comment of line.optionComments ?? []) {
      for (const setting of this.scan(comment, scope)) {
        this.apply(setting, scope);
        last.set(setting.name, setting);
      }
    }
    this.byLine.set(line, [...last.values()]);
  }

  /** For a line on which a setting has no effect. */
  refuse(line: Line, scope: Scope, hint: string): void {
    if (!line.optionComments || this.refused.has(line)) return;
    this.refused.add(line);
    for (const comment of line.optionComments) this.warnIfUnread(comment, scope, hint);
  }

  private scan(comment: OptionComment, scope: Scope): Setting[] {
    const { line } = comment;
    const [read = '', opening = '', text = ''] = SETTING.exec(textOf(comment)) ?? [];
    if (COMMENTED_OUT.test(comment.isBlock ? opening : opening.replace(/^(;+|\/+)/, ''))) {
      this.warnIfUnread(
        comment,
        scope,
        'it is commented out; remove it, or leave one comment sign before it',
      );
      return [];
    }
    const rest = { line, start: comment.start + read.length, end: comment.end };
    const start = rest.start - text.length;
    // Any other form may be prose, so it must not stop the build.
    const isPlain = /^;\s*$/.test(opening) && (scope.macroDepth === 0 || line.tokens.length > 0);
    const span = { line, start, end: start + text.trimEnd().length };
    const settings = read ? this.parse(span, isPlain ? 'error' : 'warning', scope) : [];
    this.warnIfUnread(rest, scope, "start a comment of its own with 'em78-option'");
    return settings;
  }

  private parse(span: Span, severity: 'error' | 'warning', scope: Scope): Setting[] {
    const { device, reporter } = this.program;
    return catchInput(
      () =>
        Object.entries(parseOption(device.options, textOf(span))).map(([name, value]): Setting => ({
          name,
          value,
          span,
        })),
      ({ diagnostics: [{ code, message, hint }] }): Setting[] => {
        reporter.report(severity, new Fault(code, message, span, { hint }), scope);
        return [];
      },
    );
  }

  private apply(setting: Setting, scope: Scope): void {
    const { name, value, span } = setting;
    const before = this.inForce.get(name);
    this.inForce.set(name, setting);
    this.program.options[name] = value;
    if (!before || before.value === value || setting.hasWarned) return;
    setting.hasWarned = true;
    const { file, number } = before.span.line;
    const message = `this overrides ${name}=${before.value} from ${file}:${number}`;
    const hint = 'remove one of the two';
    this.program.reporter.report('warning', new Fault('conflicting-option', message, span, { hint }), scope);
  }

  private warnIfUnread(comment: Span, scope: Scope, hint: string): void {
    const attempt = ATTEMPT.exec(textOf(comment));
    if (!attempt) return;
    const start = comment.start + attempt.index;
    const span = { line: comment.line, start, end: start + attempt[0].length };
    this.program.reporter.report(
      'warning',
      new Fault('unread-option', 'this sets no code option', span, { hint }),
      scope,
    );
  }
}
