import { expect, test } from 'vitest';
import { firmwareOf } from '../../../test/support/board.js';
import { UART_ECHO } from '../../../test/support/uart-echo.js';
import { plainData } from '../../base/data-file.js';
import { complete } from '../../base/task.js';
import { parseBoard } from '../../board/board-config.js';
import { runScenario } from './run-scenario.js';
import { parseScenarioFile } from './scenario-file.js';

const firmware = firmwareOf(UART_ECHO);
const config = parseBoard(plainData({ parts: [{ type: 'uart', rx: 'P61', tx: 'P60', stop: 2 }] }));

function verdictOf(...steps: object[]) {
  const file = plainData({ scenarios: [{ name: 'it', steps: [{ wait: '30ms' }, ...steps] }] });
  const peers = [{ name: 'pad', firmware, config, diagnostics: [], source: file }];
  const run = runScenario(parseScenarioFile(file).scenarios[0], firmware, { ...config, peers });
  return complete(run).failure?.message ?? 'passed';
}
const send = (value: unknown, part = 'uart') => ({ send: { [part]: value } });
const get = (value: unknown, part = 'uart') => ({ expect: { received: { [part]: value }, within: '20ms' } });
const CLEAR = { do: { part: 'uart', action: 'clear' } };

test.each([
  [[send('one twö'), get('ne'), get('twö')], 'passed'],
  [[send([0, 255], 'pad.uart'), get([0, 255], 'pad.uart')], 'passed'],
  [[send('abc'), get('c'), CLEAR, send('d'), get('d')], 'passed'],
  [
    [send('one two'), get('two'), get('one')],
    'expected uart to receive "one" within 20 ms, but nothing came',
  ],
  [[send('ok'), get('ok'), send('no'), get('ok')], 'but what came is "no"'],
  [[send('ok'), { wait: '5ms' }, send([1]), get([0x6f])], 'to receive 6f within 20 ms, but what came is 01'],
  [[send('ok'), get('ok', 'pad.uart')], 'but nothing came'],
])('%j: %s', (steps, verdict) => {
  expect(verdictOf(...steps)).toContain(verdict);
});

test('another part, or nothing to look for, is refused', () => {
  expect(() => verdictOf(send('a', 'supply'))).toThrow("'supply' is no uart");
  expect(() => verdictOf(get(''))).toThrow('must not be empty');
});

test('text of any length can be looked for', () => {
  expect(verdictOf(get('a'.repeat(200_000)))).toMatch(/but nothing came$/);
});
