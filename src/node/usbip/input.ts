import { readFileSync } from 'node:fs';
import process from 'node:process';
import { createInterface, emitKeypressEvents } from 'node:readline';
import { InputError } from '../../base/diagnostic.js';
import { parseAction } from '../../board/action-text.js';
import type { Input } from '../../board/board.js';
import type { Keypress } from '../../tools/usbip/terminal-keys.js';
import { report } from '../terminal.js';

/** Ends the reading, and leaves the terminal as it was. */
type Stop = () => void;

/** A job in the background is stopped as soon as it touches its terminal. Only Linux tells us which we are. */
export function isInBackground(): boolean {
  try {
    const [, , group, , terminal, foreground] = readFileSync('/proc/self/stat', 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return process.stdin.isTTY && terminal !== '0' && group !== foreground;
  } catch {
    return false;
  }
}

/** Standard input must be a terminal. */
export function readKeys(press: (key: Keypress) => void, quit: () => void): Stop {
  const { stdin } = process;
  emitKeypressEvents(stdin);
  stdin.setRawMode(true).on('error', quit);
  stdin.on('keypress', (_, key: Keypress) => (key.ctrl && key.name === 'c' ? quit() : press(key)));
  return () => void stdin.setRawMode(false).pause();
}

/** Takes a line only when `act` is done with the one before. A faulty line is reported and passed over. */
export function readActions(act: (input: Input) => Promise<void>): Stop {
  const lines = createInterface({ input: process.stdin, terminal: false, crlfDelay: Infinity });
  const follow = async (): Promise<void> => {
    let line = 0;
    for await (const text of lines) {
      const place = { file: 'standard input', line: ++line };
      try {
        if (!/^\s*(#|$)/.test(text)) await act(parseAction(text));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        report(error.diagnostics.map((diagnostic) => ({ ...diagnostic, place })));
      }
    }
  };
  follow().catch((error: NodeJS.ErrnoException) => {
    // Under nohup, standard input cannot be read, which is no reason to stop serving.
    if (!error.syscall) throw error;
  });
  return () => {
    lines.close();
    process.stdin.destroy();
  };
}
