import { MILLISECOND } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import type { KeyMatrix } from '../../parts/keyboard/key-matrix.js';
import { strokeOf } from '../../parts/keyboard/us-layout.js';

/** A key as a terminal reports it. */
export interface Keypress {
  sequence: string;
  name?: string;
  ctrl?: boolean;
  meta?: boolean;
  shift?: boolean;
}

/** How long a key is down, and the gap after it. */
const PACE = 40 * MILLISECOND;
/** From a key's release to the last moment at which the host may still hear that it was pressed. */
const ECHO = 40 * MILLISECOND;
const MOST_WAITING = 10_000;

/** The keys that make a terminal's keypress, modifiers first. */
export function keysFor({ sequence, name, ctrl, meta, shift }: Keypress): string[] | undefined {
  const stroke = strokeOf(sequence.replace('\r', '\n'));
  const key = stroke?.key ?? name;
  const modifiers = Object.entries({
    LeftCtrl: ctrl,
    LeftAlt: meta && name !== 'escape',
    LeftShift: stroke?.shift ?? shift,
  });
  return key === undefined ? undefined : [...modifiers.filter(([, held]) => held).map(([each]) => each), key];
}

/** Presses a board's keys for someone who types at a terminal. */
export class TerminalKeys {
  private readonly moves: { action: 'press' | 'release'; keys: string[] }[] = [];
  private nextMove = 0;
  /** By lower-case name. */
  private readonly lastDown = new Map<string, number>();

  constructor(
    private readonly board: Board,
    private readonly matrix: KeyMatrix,
  ) {}

  /** False if the board lacks one of the keys. */
  tap(keys: string[]): boolean {
    if (!keys.every((key) => this.matrix.has(key))) return false;
    const [modifiers, key] = [keys.slice(0, -1), keys[keys.length - 1]];
    // Attached to the same computer, the board types into this very terminal, which must not press the key again.
    const isEcho = this.board.now <= (this.lastDown.get(key.toLowerCase()) ?? -Infinity) + ECHO;
    if (isEcho || this.moves.length >= MOST_WAITING) return true;
    if (modifiers.length > 0) this.moves.push({ action: 'press', keys: modifiers });
    this.moves.push({ action: 'press', keys: [key] }, { action: 'release', keys: [key] });
    if (modifiers.length > 0) this.moves.push({ action: 'release', keys: modifiers });
    return true;
  }

  /** To be called as the board runs. */
  move(): void {
    const { now } = this.board;
    for (const key of this.matrix.readings.pressed()) this.lastDown.set(key.toLowerCase(), now);
    const move = now >= this.nextMove ? this.moves.shift() : undefined;
    if (!move) return;
    for (const key of move.keys) this.board.act(this.board.switchInput(move.action, key));
    this.nextMove = now + PACE;
  }
}
