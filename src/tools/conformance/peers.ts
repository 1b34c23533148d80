import { SECOND } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import type { BoardConfig } from '../../board/board-config.js';
import { warnOfHost } from '../../board/run-plan.js';
import type { FindingLog } from './finding-log.js';
import { workParts } from './stimuli.js';

/** For radios to find each other, and for a receiver to give up on one that has gone. */
const LINK_TIME = 2 * SECOND;

export function hasPeers({ boards }: Board): boolean {
  return boards.length > 1;
}

/** Brings out what the peers send, for whoever watches reports and warnings. Nothing says what ought to come of it. */
export function workPeers(main: Board): void {
  if (!hasPeers(main)) return;
  main.runFor(LINK_TIME);
  for (const peer of main.boards.slice(1)) {
    warnOfHost(peer);
    workParts(peer);
  }
}

/** Or what they send by themselves would be taken for the effect of a key, or for the answer to a command. */
export function switchOffPeers(main: Board): void {
  if (!hasPeers(main)) return;
  for (const peer of main.boards.slice(1)) peer.act({ part: peer.supplyName, action: 'off' });
  main.runFor(LINK_TIME);
}

export function notePeers({ peers }: BoardConfig, findings: FindingLog, hasRun: boolean): void {
  if (peers.length === 0) return;
  const names = peers.map(({ name }) => name).join(', ');
  const what = hasRun
    ? `of the peers (${names}), only the warnings of a short run were checked, not their code, pairing or what their input does`
    : `the peers (${names}) were not checked`;
  findings.undecided(
    'not-run',
    `${what}; run em78 check on each one's firmware, and try the whole with em78 test`,
  );
}
