import { expect, it } from 'vitest';
import { parseScenarioFile } from '../tools/scenario/scenario-file.js';
import { plainData } from './data-file.js';

it("ignores the case of a scenario's words, but not of its text, and leaves the given data alone", () => {
  const steps = [
    { wait: 'Ready' },
    { power: 'OFF' },
    { power: '3.3 V' },
    { type: 'OFF' },
    { request: { setup: '80 06 00 09 00 00 08 00', answer: 'Stall' } },
    { expect: { led: { a: 'On' }, pin: { P50: 'High', P51: 'LOW' } } },
  ];
  const [scenario] = parseScenarioFile(
    plainData({ scenarios: [{ name: 'n', host: 'USB', steps }] }),
  ).scenarios;
  expect(scenario).toMatchObject({
    host: 'usb',
    steps: [
      { wait: 'ready' },
      { power: { main: 'off' } },
      { power: { main: 3.3 } },
      { type: 'OFF' },
      { request: { answer: 'stall' } },
      { expect: { led: { a: true }, pin: { P50: true, P51: false } } },
    ],
  });
  expect(steps[1]).toEqual({ power: 'OFF' });
});
