import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { bytesToHex } from '../../../src/base/hex.js';
import { act } from '../../state/machine.js';
import type { PartLayout } from '../../worker/layout.js';
import { IconButton } from '../icon.js';
import { readingOf } from './wiring.js';

/** What follows a line of text. Hex shows and sends bytes instead. */
const FORMATS: Record<string, string | undefined> = {
  'CR LF': '\r\n',
  CR: '\r',
  LF: '\n',
  Bare: '',
  Hex: undefined,
};
const CONTROL_PICTURES = 0x2400;

function textOf(bytes: number[]): string {
  return new TextDecoder()
    .decode(Uint8Array.from(bytes))
    .replace(/\r\n?/g, '\n')
    .replace(/[^\t\n -\uffff]/g, (control) => String.fromCharCode(CONTROL_PICTURES + control.charCodeAt(0)));
}

export function Terminal({ part: { name, fields } }: { part: PartLayout }): JSX.Element {
  const screen = useRef<HTMLPreElement>(null);
  const format = useSignal('CR LF');
  const lineEnd = FORMATS[format.value];
  const bytes = readingOf<number[]>(name, 'bytes') ?? [];
  const text = lineEnd === undefined ? bytesToHex(bytes, ' ') : textOf(bytes);
  useLayoutEffect(() => screen.current?.scrollTo(0, screen.current.scrollHeight), [text]);
  const onKeyDown = ({ key, isComposing, currentTarget }: KeyboardEvent): void => {
    if (key !== 'Enter' || isComposing) return;
    const input = currentTarget as HTMLInputElement;
    act({
      part: name,
      action: lineEnd === undefined ? 'send' : 'type',
      value: input.value + (lineEnd ?? ''),
    });
    input.value = '';
  };
  return (
    <div class="terminal">
      <pre ref={screen} role="log" aria-live="off" aria-label={`What ${name} received`} tabIndex={0}>
        {text}
      </pre>
      <input
        aria-label={`What ${name} sends`}
        placeholder={fields.rx === undefined ? 'No rx pin' : `Send at ${fields.baud} baud`}
        disabled={fields.rx === undefined}
        autocomplete="off"
        spellcheck={false}
        onKeyDown={onKeyDown}
      />
      <select
        aria-label={`Format of ${name}`}
        title="What ends a line that is sent; Hex shows and sends bytes"
        onChange={({ currentTarget }) => (format.value = currentTarget.value)}
      >
        {Object.keys(FORMATS).map((each) => (
          <option>{each}</option>
        ))}
      </select>
      <IconButton icon="close" label={`Clear ${name}`} onClick={() => act({ part: name, action: 'clear' })} />
    </div>
  );
}
