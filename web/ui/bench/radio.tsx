import type { JSX } from 'preact';
import { bytesToHex } from '../../../src/base/hex.js';
import { act } from '../../state/machine.js';
import type { PartLayout } from '../../worker/layout.js';
import { readingOf } from './wiring.js';

export function Radio({ part: { name } }: { part: PartLayout }): JSX.Element {
  const mode = readingOf<string>(name, 'mode');
  const channel = readingOf<number>(name, 'channel');
  const count = (reading: 'sent' | 'received'): JSX.Element => {
    const last = bytesToHex(readingOf<number[]>(name, `last-${reading}`) ?? [], ' ');
    return (
      <span title={last && `The last was ${last}`}>{`${reading} ${readingOf<number>(name, reading)}`}</span>
    );
  };
  return (
    <div class="radio" role="group" aria-label={name} data-mode={mode}>
      <strong>{`${mode} · ch ${channel}`}</strong>
      {count('sent')}
      {count('received')}
      <div>
        <button
          title="Put a carrier on its present channel"
          onClick={() => act({ part: name, action: 'jam' })}
        >
          Jam
        </button>
        <button title="End the carriers that Jam began" onClick={() => act({ part: name, action: 'unjam' })}>
          Unjam
        </button>
        <button title="Its next packet reaches nobody" onClick={() => act({ part: name, action: 'lose' })}>
          Lose
        </button>
      </div>
    </div>
  );
}
