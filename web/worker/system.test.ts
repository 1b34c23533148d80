import { expect, onTestFinished, test } from 'vitest';
import { MILLISECOND } from '../../src/base/time.js';
import { SYSTEM_FILES } from '../../test/support/system-project.js';
import type { StoredBreakpoint } from '../project/breakpoints.js';
import { buildService } from './builder.js';
import { type Loading, Machine } from './machine.js';
import { pinKey } from './pin-key.js';
import { ScenarioRunner } from './scenarios.js';
import type { View } from './view.js';

const projectOf = (files = {}) => ({
  name: 'link',
  main: 'rx/main.asm',
  board: 'rx/board.yaml',
  files: { ...SYSTEM_FILES, ...files },
});
const PAD = SYSTEM_FILES['pad/main.asm'];
const COUNTING = { file: 'pad/main.asm', line: PAD.split('\n').indexOf('INC count') + 1 };

async function opened(files = {}, breakpoints: StoredBreakpoint[] = []) {
  const machine = new Machine();
  onTestFinished(() => machine.unload());
  const seen = {} as View;
  const view = () => Object.assign(seen, machine.frame());
  const load = (changed: object, cause: Loading['cause']) =>
    machine.load({ project: projectOf(changed), breakpoints, cause });
  await load(files, 'open');
  await machine.goTo(0);
  const timeline = (from: number, to: number) => {
    const parts = view().layouts.flatMap((layout) => layout.parts);
    const buses = Object.fromEntries(parts.flatMap(({ name, spi }) => (spi ? [[name, spi]] : [])));
    const query = { from: from * MILLISECOND, to: to * MILLISECOND, width: 1e6, pins: [pinKey(1, 0)], buses };
    for (;;) {
      const data = machine.timeline(query);
      if (data.isWhole) return data;
    }
  };
  return { machine, view, load, timeline };
}

test('packets and frames are on the timeline once each and in order, across tiles, replays and another future', async () => {
  const { machine, view, timeline } = await opened();
  await machine.command('run 40ms');
  machine.act({ part: 'pad.fire', action: 'press' });
  for (let turn = 0; turn < 10; turn++) {
    await machine.command('run 7.3ms');
    timeline(0, 200);
  }
  await machine.goTo(45 * MILLISECOND);
  await machine.command('run 68ms');

  const { radio, frames, waves } = timeline(0, 200);
  const sent = view().readings['pad.radio'].sent as number;
  const counts = Array.from({ length: sent }, (_, index) => (index + 1).toString(16).padStart(2, '0'));
  expect(sent).toBeGreaterThan(30);
  expect(radio.map(({ label, board }) => `${board} ${label}`).slice(0, 2 * sent - 1)).toEqual(
    counts.flatMap((count) => [`1 pad ch 0: 42 ${count}`, '0 main ch 0: ack']).slice(0, -1),
  );
  expect(radio.length).toBeLessThanOrEqual(2 * sent);
  const after = (name: string) => frames[name].slice(5, 4 + sent).map(({ label }) => label);
  expect(after('pad.radio')).toEqual(counts.slice(0, -1).map((count) => `7f 42 ${count} → 00 00 00`));
  expect(after('radio')).toEqual(counts.slice(0, -1).map((count) => `ff 00 00 → 00 42 ${count}`));
  expect(waves[pinKey(1, 0)]).toEqual({ first: true, steps: [[40 * MILLISECOND, false, false]] });

  await machine.goTo(60 * MILLISECOND);
  machine.act({ part: 'pad.radio', action: 'lose' });
  await machine.command('run 5ms');
  const changed = timeline(0, 200).radio;
  expect(changed.filter(({ tone }) => tone === 'fault')).toMatchObject([
    { label: expect.stringMatching(/^lost, pad/) },
  ]);
  expect(Math.max(...changed.map(({ end }) => end))).toBeLessThanOrEqual(65 * MILLISECOND);
});

test("a breakpoint in a peer's file moves the focus, which an edit keeps and the user can move", async () => {
  const { machine, view, load } = await opened({}, [{ id: 1, ...COUNTING }]);
  machine.act({ part: 'pad.fire', action: 'press' });
  for (let hit = 0; hit < 3; hit++) await machine.command('continue');
  const { now } = view().clock;
  expect(view().cpu).toMatchObject({ board: 1, stack: [{ place: COUNTING }] });
  expect([machine.contentOf('count', 'pad'), view().breakpoints[0].board]).toEqual([2, 'pad']);

  await load({ 'pad/main.asm': `; more\n${PAD}` }, 'edit');
  expect(view()).toMatchObject({ clock: { now }, cpu: { stack: [{ place: { line: COUNTING.line + 1 } }] } });
  machine.focus('main');
  expect(view()).toMatchObject({ cpu: { board: 0, stack: { 0: { place: { file: 'rx/main.asm' } } } } });
  expect(view().cpuBefore.board).toBe(0);
  await load({ 'lib/pad.inc': 'count == 0x14\n' }, 'edit');
  expect(view().clock.now).toBe(0);
});

test('a breakpoint on a line that two boards share stays with its own board', async () => {
  const both = { 'rx/board.yaml': 'peers: [{ name: twin, firmware: main.asm, board: bare.yaml }]' };
  const place = { file: 'rx/main.asm', line: 2 };
  const { machine, view } = await opened(
    { ...both, 'rx/main.asm': 'NOP\nWDTC\nJMP $\n', 'rx/bare.yaml': '' },
    [
      { id: 1, ...place, isDisabled: true },
      { id: 2, ...place, board: 'twin' },
    ],
  );
  await machine.command('continue');
  expect(view()).toMatchObject({
    cpu: { board: 1, pc: 1 },
    breakpoints: [{ board: 'main' }, { board: 'twin' }],
  });
  expect(machine.takeBreakpointChanges()).toEqual({ added: [], changed: [], deleted: [] });
});

/** Both boards include `both.inc`, whose third line is the pad's alone. */
const SHARING = {
  'rx/main.asm': 'IS_PAD == 0\nINCLUDE "../lib/both.inc"\n',
  'pad/main.asm': 'IS_PAD == 1\nINCLUDE "../lib/both.inc"\n',
  'lib/both.inc': 'top: WDTC\nIF IS_PAD\nCLRA\nENDIF\nJMP top\n',
};
const onBoth = (line: number): StoredBreakpoint[] =>
  [undefined, 'pad'].map((board, index) => ({ id: index + 1, board, file: 'lib/both.inc', line }));

test('a breakpoint on a shared line that one board leaves out does not stop that board further down', async () => {
  const { machine, view } = await opened(SHARING, onBoth(3));
  for (let hit = 0; hit < 3; hit++) {
    await machine.command('continue');
    expect(view().cpu).toMatchObject({ board: 1, stack: [{ place: { line: 3 } }] });
  }
  expect(view().breakpoints.map(({ fault }) => fault)).toEqual(['this line is code only on pad', undefined]);
  expect(machine.takeBreakpointChanges()).toEqual({ added: [], changed: [], deleted: [] });
});

test('the breakpoints on a line that is no longer shared are not both on the board that keeps it', async () => {
  const { machine } = await opened({ ...SHARING, 'rx/main.asm': 'JMP $\n' }, onBoth(3));
  expect((await machine.command('continue')).filter((line) => line.startsWith('Breakpoint'))).toEqual([
    'Breakpoint 2 on pad: both.inc:3',
  ]);
});

test('an edit of a comment does not bring back the stop that the machine is at', async () => {
  const { machine, view, load } = await opened(SHARING, onBoth(3));
  await machine.command('continue');
  const { now } = view().clock;
  machine.focus('main');
  await load({ ...SHARING, 'lib/both.inc': `${SHARING['lib/both.inc']}; more\n` }, 'edit');
  expect(view().clock.now).toBe(now);
  await machine.command('continue');
  expect(view().clock.now).toBeGreaterThan(now);
});

test('a log point says its board while the machine runs', async () => {
  const { machine, view } = await opened(SHARING, [{ ...onBoth(3)[1], log: 'here' }]);
  // A run that never rests would starve Node's timers.
  machine.setSpeed(0.001);
  machine.run();
  await expect.poll(() => view().logged.lines[0]).toBe('pad: here');
});

test('the editor is sent to the line of a board that the console puts in focus', async () => {
  const { machine, view } = await opened();
  const { stops } = view().status;
  await machine.command('board pad');
  expect(view()).toMatchObject({ status: { stops: stops + 1 }, cpu: { board: 1 } });
});

test("each board's supply is known by the name that inputs take", async () => {
  const { view } = await opened({ 'pad/board.yaml': 'parts: [{ type: supply, name: cell, volts: 3 }]' });
  expect(view().layouts.map(({ supply }) => supply)).toEqual(['supply', 'pad.cell']);
});

test("the note about peers does not deny the page's check of their code", () => {
  const project = projectOf({
    'rx/main.asm': '; em78-chip EM78P520N\ntop: SLEP\nJMP top\n',
    'rx/board.yaml': 'peers: [{ name: pad, firmware: ../pad }]',
    'pad/main.asm': 'top: SLEP\nJBS 0x20,0\nJMP top\nRET\n',
    'pad/board.yaml': '',
  });
  expect(buildService.check(project).diagnostics.map(({ place }) => place?.file)).toContain('pad/main.asm');
  expect(buildService.checkUsb(project)?.diagnostics.filter(({ code }) => code === 'not-run')).toMatchObject([
    { message: expect.stringMatching(/^the code of the peers \(pad\) was checked, but not /) },
  ]);
});

test("a warning says its board, and is at a line of that board's source", async () => {
  const { machine, view } = await opened({ 'pad/main.asm': 'NOP\nMOV A,0x20\nMOV 5,A\nRET\n' });
  await machine.command('run 30ms');
  expect(view().warnings.length).toBeGreaterThan(0);
  for (const each of view().warnings)
    expect(each).toMatchObject({ board: 'pad', place: { file: 'pad/main.asm' } });
});

test("the computer may be a peer's", async () => {
  const { view } = await opened({ 'pad/board.yaml': 'parts: [{ type: usb-host }]' });
  expect([view().layouts.map(({ hasCable }) => hasCable), view().host?.bus]).toEqual([[false, true], 'USB']);
});

test('a scenario of a system runs, and opens in the debugger', async () => {
  const scenario = { file: 'rx/link.test.yaml', index: 0, name: 'fires' };
  const outcome = await new ScenarioRunner().run(projectOf(), scenario);
  expect(outcome).toEqual({ time: expect.any(Number) });
  const { machine, view } = await opened();
  await machine.load({ project: projectOf(), scenario, breakpoints: [], cause: 'scenario' });
  expect([view().clock.now, machine.contentOf('last')]).toEqual([outcome?.time, 3]);
});
