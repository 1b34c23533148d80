import { catchInput, inputError } from '../../../base/diagnostic.js';
import { splitPrefix } from '../../../board/expression.js';
import { parsePrintable } from '../value-format.js';
import { namesOf as words } from './boards.js';
import type { ConsoleCommand, ConsoleContext } from './command.js';

function printed({ session: { board } }: ConsoleContext, argument: string): string {
  const { text, describe } = parsePrintable(board, argument);
  return `${text} = ${describe()}`;
}

/** With a prefix, so that it stays on its board when the focus moves. */
function pinned({ session: { board, hasPeers } }: ConsoleContext, argument: string): string {
  if (!hasPeers) return argument;
  const { text } = parsePrintable(board, argument);
  const [, rest] = splitPrefix(board, text);
  const isTerm = /^([\p{L}\p{N}_$.]+|\[[^[\]]*\](\.\d)?)$/u.test(rest);
  if (isTerm && rest !== text) return argument;
  return `${argument.slice(0, -text.length)}${board.name}.${isTerm ? text : `(${text})`}`;
}

export function showDisplays(context: ConsoleContext): void {
  for (const [number, argument] of context.displays) {
    const text = catchInput(
      () => printed(context, argument),
      ({ message }) => `${argument}: ${message}`,
    );
    context.write(`${number}: ${text}`);
  }
}

function display(context: ConsoleContext, argument: string): undefined {
  const { displays, write } = context;
  if (argument === '')
    return void (displays.size > 0 ? showDisplays(context) : write('Nothing is displayed.'));
  const number = Math.max(0, ...displays.keys()) + 1;
  const lasting = pinned(context, argument);
  write(`${number}: ${printed(context, lasting)}`);
  return void displays.set(number, lasting);
}

function undisplay({ displays }: ConsoleContext, argument: string): undefined {
  const numbers = argument.match(/[^\s,]+/g) ?? [...displays.keys()];
  const unknown = numbers.find((number) => !displays.has(Number(number)));
  if (unknown !== undefined) throw inputError('bad-argument', `there is no display ${unknown}`);
  for (const number of numbers) displays.delete(Number(number));
}

export const PRINTING: ConsoleCommand[] = [
  {
    usage: 'print [/FORMAT] EXPR',
    aliases: ['p'],
    summary: 'Show a value, such as [0x18], count + 1 or STATUS',
    words,
    run: (context, argument) => void context.write(printed(context, argument)),
  },
  {
    usage: 'display [/FORMAT] [EXPR]',
    summary: 'Show a value at every stop, or all such values now',
    words,
    run: display,
  },
  { usage: 'undisplay [NUMBERS]', summary: 'Show these no more, or none', run: undisplay },
];
