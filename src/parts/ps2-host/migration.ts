import { MILLISECOND } from '../../base/time.js';
import { Ps2Command, Reply } from '../../protocols/ps2/commands.js';
import { CONTROL_KEYS } from '../../protocols/ps2/scan-codes.js';
import type { SavedState } from '../../sim/circuit/store.js';

interface Version1Host {
  powered: boolean;
  outbox: { byte: number; badParity: boolean }[];
  resends: number;
  replyBytes: number;
  lastWasIntact: boolean;
  partial: number[];
}

/** From version 1 to 2: the host's one state becomes its own, its command queue's and its driver's. */
export function upgradePs2Hosts({ parts, state }: { parts: SavedState; state: SavedState }): void {
  for (const [name, { type, device }] of Object.entries(parts))
    if (type === 'ps2-host') upgrade(state, `part ${JSON.stringify(name)}`, device === 'mouse');
}

function upgrade(state: SavedState, key: string, isMouse: boolean): void {
  const { now, deadlines } = state.clock as { now: number; deadlines: Record<string, number> };
  const { powered, outbox, resends, replyBytes, lastWasIntact, partial } = state[
    `${key} host`
  ] as unknown as Version1Host;
  const wasSent = `${key} answer` in deadlines;
  const commands = {
    outbox,
    awaits: wasSent ? 'acknowledge' : 'sending',
    isSecondTry: resends > 0,
    otherAnswer: null,
    reply: [] as number[],
    previous: null,
    resend: 'none',
    lastWasIntact,
    repeatBytes: 1,
    inWrapMode: false,
  };
  if (!lastWasIntact && outbox.at(0)?.byte === Ps2Command.resend) {
    outbox.shift();
    Object.assign(commands, { awaits: 'sending', resend: wasSent ? 'sent' : 'due' });
  }

  // Version 1 only counted the bytes to skip: a mouse's ID after its self-test, or the rest of a reply.
  const awaitsId = isMouse && replyBytes > 0 && `${key} self-test` in deadlines;
  if (replyBytes > 0 && !awaitsId && outbox.length === 0) {
    const [byte, reply] = isMouse ? [Ps2Command.mouseStatus, [0, 0, 0]] : [Ps2Command.identify, [0xab, 0x83]];
    outbox.push({ byte, badParity: false });
    Object.assign(commands, { awaits: 'reply', reply: reply.slice(0, -replyBytes) });
    if (commands.resend === 'none') deadlines[`${key} answer`] = now + 500 * MILLISECOND;
  }

  state[`${key} host`] = { powered, owesResult: false };
  state[`${key} commands`] = commands;
  if (isMouse)
    state[`${key} mouse`] = { id: 0, partial: awaitsId ? [Reply.testPassed] : partial, lastByteTime: now };
  else state[`${key} keyboard`] = { partial };

  const { controls } = state[`${key} desktop`] as { controls: Partial<Record<string, number>> };
  for (const control of isMouse ? ['button1', 'button2', 'button3', 'x', 'y'] : CONTROL_KEYS)
    controls[control] ??= 0;
}
