import { plainData } from '../base/data-file.js';
import { type Diagnostic, inputError } from '../base/diagnostic.js';
import { memoryFiles } from '../base/file-system.js';
import { complete } from '../base/task.js';
import { decodeText, normalizeText } from '../base/text.js';
import { toSeconds } from '../base/time.js';
import { readYaml } from '../base/yaml-file.js';
import { Board as WiredBoard } from '../board/board.js';
import { diagnosticsOf } from '../board/board-config.js';
import { BoardReader } from '../board/board-reader.js';
import { Driver } from '../board/driver.js';
import { parseValueName, splitPrefix } from '../board/expression.js';
import { runPlan } from '../board/run-plan.js';
import { ReceiveLog, type RunResult, runResult } from '../board/run-result.js';
import { loadSnapshot, saveSnapshot } from '../board/snapshot.js';
import type { Part, Value } from '../parts/part.js';
import { checked, checkedFiles, type Duration, textOrBytes, ticksOf } from './arguments.js';
import { type Firmware, unwrap } from './firmware.js';
import { type Wiring, wiringOf } from './wiring.js';

export interface BoardOptions {
  /** The contents of a board file, or the same fields as an object. The default is a bare chip. */
  board?: string | Uint8Array | object;
  /** The files that the board names, such as a recording's or a peer's, by path. */
  files?: Record<string, string | Uint8Array>;
  /** Parts of your own, by name. */
  parts?: Record<string, (wiring: Wiring) => Part | undefined>;
  engine?: 'interpreter' | 'compiled';
}

/** A chip wired to its parts. A method that is given a wrong name or value throws an InputError. */
export interface Board {
  /** Simulated time since the first power-on. */
  readonly seconds: number;
  /** What the board file says but probably does not mean, and those of its peers' builds. Those of the run are in `result()`. */
  readonly warnings: Diagnostic[];
  run(duration: Duration): void;
  /** Runs until the host is ready, types on the key matrix, and runs until the last key has arrived. */
  type(text: string): void;
  /** Does something to a part, such as `act('key-matrix', 'press', 'A')`. It takes no time. */
  act(part: string, action: string, value?: Value): void;
  /** Asks a part, such as `read('usb-host', 'text')`. */
  read(part: string, reading: string): Value;
  /** A variable, a register, a bit, a pin or a constant as the debugger reads it, or the byte at an address. */
  value(name: string): number;
  isHigh(pin: string): boolean;
  /** What `em78 run --json` prints. */
  result(): RunResult;
  /** A snapshot, parts included. */
  save(): string;
  /** The snapshot must be of the same firmware and parts. */
  load(snapshot: string): void;
  /** The same, from the bytes of a file. */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- the signature above is released as it stands
  load(snapshot: Uint8Array): void;
}

const BOARD_FILE = 'board.yaml';

export function createBoard(firmware: Firmware, options: BoardOptions = {}): Board {
  const {
    board: description = {},
    files = {},
    parts = {},
    engine,
  } = checked(options, 'an object', 'the second argument');
  if (engine !== undefined && engine !== 'interpreter' && engine !== 'compiled')
    throw inputError('bad-argument', `'${engine}' is no engine; there are interpreter and compiled`);
  const given = ArrayBuffer.isView(description) ? textOrBytes(description, '`board`') : description;
  const text = given instanceof Uint8Array ? decodeText(given, BOARD_FILE) : given;
  const file = typeof text === 'string' ? readYaml(normalizeText(text), BOARD_FILE) : plainData(text);
  const board = new WiredBoard(
    unwrap(firmware),
    new BoardReader(memoryFiles(checkedFiles(files))).boardOf(file),
    engine,
  );
  for (const [name, create] of Object.entries(checked(parts, 'an object', '`parts`'))) {
    checked(create, 'a function', `the part '${name}'`);
    board.attach(name, (socket) => create(wiringOf(socket, board)) ?? {});
  }
  const driver = new Driver(board);
  const received = new ReceiveLog(board);
  return {
    get seconds() {
      return toSeconds(board.now);
    },
    warnings: diagnosticsOf(board.config),
    run: (duration) => driver.advance(board.timeAfter(ticksOf(duration))),
    type: (typed) => complete(runPlan(board, { text: checked(typed, 'text', 'what to type') })),
    act: (part, action, value) =>
      driver.act({
        part: checked(part, 'text', 'the part'),
        action: checked(action, 'text', 'the action'),
        value,
      }),
    read: (part, reading) =>
      board.read(checked(part, 'text', 'the part'), checked(reading, 'text', 'the reading')),
    value(name) {
      const [owner, own] = splitPrefix(board, String(checked(name, 'text or a number', 'the name')));
      return parseValueName(owner.firmware, own).value(owner);
    },
    isHigh(pin) {
      const [owner, own] = board.ownerOf(checked(pin, 'text', 'the pin'));
      return owner.circuit.nets.isHigh(owner.pin(own));
    },
    result: () => runResult(board, received),
    save: () => saveSnapshot(board),
    load(snapshot: string | Uint8Array) {
      const content = textOrBytes(snapshot, 'the snapshot');
      loadSnapshot(board, typeof content === 'string' ? content : decodeText(content, 'the snapshot'));
      received.forget();
    },
  };
}
