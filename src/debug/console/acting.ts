import { BYTE } from '../../isa/core-registers.js';
import { formatDuration } from '../../circuit/time.js';
import { inputError } from '../../diagnostics/diagnostic.js';
import type { Value } from '../../parts/part.js';
import { parseExpression, parseTarget } from '../expression.js';
import { knownNames, signedHex } from '../names.js';
import type { Change } from '../recording.js';
import { currentSpot, extract, peekSpot } from '../spot.js';
import { type Command, type Context, splitWord, tabulate } from './command.js';
import { addressesIn } from './places.js';

function change({ session, write }: Context, ...changes: Change[]): undefined {
  const { player, board } = session;
  const { end } = player.recording;
  for (const each of changes) session.change(each);
  if (end > board.now) write(`The history from here to ${formatDuration(end)} is forgotten.`);
}

/** JSON if it is that, else the text as it stands. */
function valueIn(text: string): Value | undefined {
  try {
    const value: Value = JSON.parse(text);
    // A value that nests too deeply for this would overflow the stack later on.
    JSON.stringify(value);
    return value;
  } catch {
    return text === '' ? undefined : text;
  }
}

function partWords({ session }: Context): string[] {
  return [...session.board.parts].flatMap(([name, { actions, readings }]) => [
    name,
    ...Object.keys({ ...actions, ...readings }),
  ]);
}

function switching(action: 'press' | 'release', summary: string): Command {
  return {
    usage: `${action} KEYS`,
    summary,
    words: ({ session: { board } }) => [
      ...(board.keyMatrix?.keys.map(({ name }) => name) ?? []),
      ...board.config.parts.flatMap(({ name, kind }) => (kind.type === 'button' ? name : [])),
    ],
    run: (context, names) =>
      change(context, ...names.split(/\s+/).map((name) => context.session.board.switchInput(action, name))),
  };
}

function set(context: Context, argument: string): undefined {
  const { board } = context.session;
  const { cpu } = board.chip;
  const [, left, right] = /^([^=]+)=(.+)$/s.exec(argument) ?? [];
  if (!left) throw inputError('bad-argument', 'write set DATA = EXPR');
  if (/^\$?pc$/i.test(left.trim())) return change(context, { pc: addressesIn(context, right.trim())[0] });
  const target = parseTarget(board.firmware, left)(board);
  const { mask } = target;
  const value = parseExpression(board.firmware, right).value(board);
  if (value > extract(BYTE, mask) || value < (mask === BYTE ? -128 : 0))
    throw inputError('bad-argument', `${signedHex(value)} does not fit in ${left.trim()}`);
  const spot = currentSpot(cpu, target);
  return change(context, { spot, value: (peekSpot(cpu, spot) & ~mask) | ((value * (mask & -mask)) & mask) });
}

export const ACTING: Command[] = [
  switching('press', 'Press keys or buttons, and hold them'),
  switching('release', 'Let them go'),
  {
    usage: 'type TEXT',
    summary: 'Type on the key matrix as the run goes on; in double quotes, \\n is Enter',
    run(context, text) {
      const { parts, keyMatrix } = context.session.board;
      const [part] = [...parts].find(([, each]) => each === keyMatrix) ?? [];
      if (!part) throw inputError('cannot-type', 'typing needs a board with a key-matrix');
      return change(context, { part, action: 'type', value: text.startsWith('"') ? valueIn(text) : text });
    },
  },
  {
    usage: 'act PART ACTION [VALUE]',
    summary: 'Act on any part, as in: act x set 0.25, act usb-host suspend',
    words: partWords,
    run(context, argument) {
      const [part, rest] = splitWord(argument);
      const [action, value] = splitWord(rest);
      return change(context, { part, action, value: valueIn(value) });
    },
  },
  {
    usage: 'parts [PART]',
    summary: 'Show what the parts read, and their actions',
    words: partWords,
    run({ session: { board }, write }, name) {
      const wanted = name ? board.part(name) : undefined;
      const rows = [...board.parts].flatMap(([each, part]) => {
        const readings = Object.entries(part.readings ?? {}).map(
          ([key, read]) => `${key}=${JSON.stringify(read())}`,
        );
        const actions = Object.keys(part.actions ?? {}).join(', ');
        return (wanted ?? part) === part
          ? [[each, `${readings.join(' ')}${actions && `  (${actions})`}`]]
          : [];
      });
      tabulate(rows).forEach((line) => write(line));
    },
  },
  {
    usage: 'set DATA = EXPR',
    summary: 'Write a variable, a register, a bit, an address or PC',
    words: ({ session }) => knownNames(session.board.firmware),
    run: set,
  },
];
