import type { Board } from '../../../board/board.js';
import type { FindingLog } from '../finding-log.js';
import { hasPeers } from '../peers.js';
import { keysOf } from './keys.js';
import { otherLedsOf } from './lock-leds.js';

/** These tell the firmware nothing that the suite leaves untried. */
const PLAIN_PARTS = ['usb-host', 'supply', 'resistor', 'led'];

/** The result reports the LEDs that have not lit since now. Those of locks have a trial of their own. */
export function watchLeds(board: Board, findings: FindingLog): () => void {
  const unlit = new Set(otherLedsOf(board).filter((name) => !board.read(name, 'lit')));
  for (const { name, kind, fields } of board.config.parts.filter((part) => unlit.has(part.name))) {
    const watch = board.circuit.nets.watch(kind.pins(fields, board.device), () => {
      if (board.read(name, 'lit') && unlit.delete(name)) watch.remove();
    });
  }
  return () => {
    const hasTriedAll =
      !hasPeers(board) &&
      board.config.parts.every(({ kind }) => kind.stimuli ?? PLAIN_PARTS.includes(kind.type)) &&
      keysOf(board).every(({ sends }) => sends !== undefined);
    const hint =
      'check its pin and its level against the firmware; if something else lights it, silence this';
    for (const name of unlit) {
      const message = `no key, control or output report lights the LED ${name}`;
      if (hasTriedAll) findings.report({ code: 'dead-led', severity: 'warning', message, hint }, hint);
      else findings.undecided('dead-led', `${message}, but the board has more than could be tried`);
    }
  };
}
