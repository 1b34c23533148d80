import type { DebugProtocol } from '@vscode/debugprotocol';
import { inputError } from '../../base/diagnostic.js';
import { hex } from '../../base/hex.js';
import type { Board } from '../../board/board.js';
import type { DebugSession } from '../../tools/debug/session.js';

// Each board is a thread. The protocol knows one memory for all threads, so each board has a range of addresses in it.

const BOARD_SPAN = 0x100000;

export function threadOf(board: Board): number {
  return board.boards.indexOf(board) + 1;
}

export function threadsOf({ main, hasPeers }: DebugSession): DebugProtocol.Thread[] {
  return main.boards.map((board) => {
    const { model } = board.chip.variant;
    return { id: threadOf(board), name: hasPeers ? `${board.name} (${model})` : model };
  });
}

/** Without a thread, the board in focus. */
export function boardOfThread({ board, hasPeers }: DebugSession, thread: number | undefined): Board {
  const found: Board | undefined = thread === undefined || !hasPeers ? board : board.boards[thread - 1];
  if (!found) throw inputError('bad-argument', `there is no thread ${thread}`);
  return found;
}

export function frameOf(board: Board, level: number): number {
  return level * board.boards.length + threadOf(board);
}

/** Without a frame, the board in focus. */
export function boardOfFrame({ board }: DebugSession, frame = 0): Board {
  return frame > 0 ? board.boards[(frame - 1) % board.boards.length] : board;
}

/** For an address of the board's ROM or of its register file, or for one near them. */
export function referenceTo(board: Board, address: number, digits?: number): string {
  const whole = (threadOf(board) - 1) * BOARD_SPAN + address;
  return whole < 0 ? `${whole}` : hex(whole, digits);
}

/** Reads a memory or instruction reference. */
export function addressIn({ main }: DebugSession, reference: string): { board: Board; address: number } {
  const whole = /^(-?\d+|0x[\da-f]+)$/i.test(reference) ? Number(reference) : NaN;
  if (!Number.isSafeInteger(whole)) throw inputError('bad-address', `'${reference}' is no address`);
  const index = Math.max(0, Math.min(Math.round(whole / BOARD_SPAN), main.boards.length - 1));
  return { board: main.boards[index], address: whole - index * BOARD_SPAN };
}
