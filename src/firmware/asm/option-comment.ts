import { catchInput } from '../../base/diagnostic.js';
import { parseOption } from '../../isa/options.js';
import { Fault } from './fault.js';
import type { Program } from './program.js';
import type { Scope } from './scope.js';
import { type Line, type Span, textOf } from './span.js';

/** Any punctuation may open the comment. A second `;` starts a remark. */
const SETTING = /^([^\p{L}\p{N}`'"]*)em78-option(?![\w-])[:：]?\s*([^;]*)/iu;
/** What looks like a setting, wherever it stands and however it is spelt. */
const ATTEMPT = /em78\W?_?opt\w{0,8}[\s:：]+[\w-]{1,32}\s*[=＝]/i;

/** Reads `; em78-option NAME=VALUE`, in any kind of comment. */
export function readOptionComments(program: Program, line: Line, scope: Scope): void {
  for (const comment of line.optionComments ?? []) {
    const [read = '', opening, setting] = SETTING.exec(textOf(comment)) ?? [];
    const rest = { ...comment, start: comment.start + read.length };
    if (read) {
      const start = rest.start - setting.length;
      const fault = applySetting(program, { line, start, end: start + setting.trimEnd().length });
      // Any other form may be prose, or a setting that was commented out, so it must not stop the build.
      const isPlain = /^;\s*$/.test(opening) && (scope.macroDepth === 0 || line.tokens.length > 0);
      if (fault) program.reporter.report(isPlain ? 'error' : 'warning', fault, scope);
    }
    warnIfUnread(program, rest, scope, "start a comment of its own with 'em78-option'");
  }
}

export function warnIfUnread({ reporter }: Program, comment: Span, scope: Scope, hint: string): void {
  const attempt = ATTEMPT.exec(textOf(comment));
  if (!attempt) return;
  const start = comment.start + attempt.index;
  const span = { line: comment.line, start, end: start + attempt[0].length };
  reporter.report('warning', new Fault('unread-option', 'this sets no code option', span, { hint }), scope);
}

function applySetting({ options, device }: Program, setting: Span): Fault | undefined {
  return catchInput(
    () => void Object.assign(options, parseOption(device.options, textOf(setting))),
    ({ diagnostics: [{ code, message, hint }] }) => new Fault(code, message, setting, { hint }),
  );
}
