import { signedHex } from '../../../analysis/names.js';
import { inputError } from '../../../base/diagnostic.js';
import { complete } from '../../../base/task.js';
import { formatDuration } from '../../../base/time.js';
import { parseAction, parseActionValue } from '../../../board/action-text.js';
import { Board } from '../../../board/board.js';
import { Driver, HOST_PATIENCE } from '../../../board/driver.js';
import { limitsOf, locateData, parseExpression, splitPrefix } from '../../../board/expression.js';
import { currentLocation, peekLocation } from '../../../sim/cpu/access.js';
import { describeCompletion } from '../../trace/host-log.js';
import { type Change, changeOn } from '../recording.js';
import { namesOf, withPrefixes } from './boards.js';
import { type ConsoleCommand, type ConsoleContext, tabulate } from './command.js';
import { addressesIn, boardsWithCode } from './places.js';

/** They are meant for the board in focus. */
export function change({ session, write }: ConsoleContext, ...changes: Change[]): undefined {
  const { player, board } = session;
  const { end } = player.recording;
  for (const each of changes) session.change(changeOn(board, each));
  if (end > board.now) write(`The history from here to ${formatDuration(end)} is forgotten.`);
}

/** Acting takes no time, so the answer to a transfer is worked out on a copy of the board. */
function printAnswer({ session: { main }, write }: ConsoleContext, board: Board): void {
  const copy = new Board(main.firmware, main.config).boardNamed(board.name);
  copy.restore(board.save());
  const completion = copy.usbHost && complete(new Driver(copy).waitForTransfer(copy.usbHost));
  if (!copy.usbHost || !completion)
    return write(`The transfer will not be over in ${formatDuration(HOST_PATIENCE)}.`);
  write(describeCompletion(copy.usbHost, completion));
  write(`   in ${formatDuration(completion.time - board.now)}, if the run goes on as it is`);
}

function partWords({ session }: ConsoleContext): string[] {
  return session.board.allParts.flatMap(({ name, part: { actions, readings } }) => [
    name,
    ...Object.keys({ ...actions, ...readings }),
  ]);
}

function switching(action: 'press' | 'release', summary: string): ConsoleCommand {
  return {
    usage: `${action} KEYS`,
    summary,
    words: (context) =>
      withPrefixes(context, (board) => [
        ...(board.keyMatrix?.keys.map(({ name }) => name) ?? []),
        ...board.config.parts.flatMap(({ name, kind }) => (kind.type === 'button' ? name : [])),
      ]),
    run: (context, names) =>
      change(context, ...names.split(/\s+/).map((name) => context.session.board.switchInput(action, name))),
  };
}

function set(context: ConsoleContext, argument: string): undefined {
  const [, left, right] = /^([^=]+)=(.+)$/s.exec(argument) ?? [];
  if (!left) throw inputError('bad-argument', 'write set DATA = EXPR');
  return assign(context, left, right);
}

/** Gives a variable, a register, a bit, an address or PC the value of an expression. */
export function assign(context: ConsoleContext, left: string, right: string): undefined {
  const { session } = context;
  const [owner, own] = splitPrefix(session.board, left.trim());
  if (/^\$?pc$/i.test(own)) return session.withFocus(owner, () => jump(context, right.trim()));
  const { board, target } = locateData(session.board, left);
  const { cpu } = board.chip;
  const { mask } = target;
  const value = parseExpression(session.board, right).value(session.board);
  if (value > limitsOf(mask).max || value < limitsOf(mask).min)
    throw inputError('bad-argument', `${signedHex(value)} does not fit in ${left.trim()}`);
  const location = currentLocation(cpu, target);
  const byte = (peekLocation(cpu, location) & ~mask) | ((value * (mask & -mask)) & mask);
  return session.withFocus(board, () => change(context, { location, value: byte }));
}

function jump(context: ConsoleContext, text: string): undefined {
  const { board } = context.session;
  const [boards, code] = boardsWithCode(context, text);
  if (!boards.includes(board)) throw inputError('bad-address', `${text} is no code of ${board.name}`);
  return change(context, { pc: addressesIn(context, code)[0] });
}

export const ACTING: ConsoleCommand[] = [
  switching('press', 'Press keys or buttons, and hold them'),
  switching('release', 'Let them go'),
  {
    usage: 'type TEXT',
    summary: 'Type on the key matrix as the run goes on; in double quotes, \\n is Enter',
    run: (context, text) =>
      change(context, context.session.board.typingInput(String(parseActionValue('type', text)))),
  },
  {
    usage: 'act PART ACTION [VALUE]',
    summary: 'Act on any part, as in: act x set 0.25, act usb-host suspend',
    words: partWords,
    run(context, argument) {
      const { board } = context.session;
      const input = parseAction(argument);
      change(context, input);
      const host = board.boards.find(({ usbHost }) => usbHost === board.part(input.part));
      if (host && ['request', 'output'].includes(input.action)) printAnswer(context, host);
      return undefined;
    },
  },
  {
    usage: 'parts [PART]',
    summary: 'Show what the parts read, and their actions',
    words: partWords,
    run({ session: { board }, write }, name) {
      const wanted = name ? board.part(name) : undefined;
      const rows = board.allParts.flatMap(({ name: each, part }) => {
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
    words: namesOf,
    run: set,
  },
];
