import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startWeb } from '../support/background.js';
import { scratch } from '../support/cli.js';
import { SYSTEM_FILES } from '../support/system-project.js';
import { eventually, useChromium, Workbench } from './support/workbench.js';

useChromium();

async function open(files: Record<string, string>, main: string) {
  const folder = scratch(files);
  const server = await startWeb(join(folder, main));
  onTestFinished(async () => void (await server.stop()));
  const bench = await Workbench.open(server.url);
  return { folder, bench, page: bench.page };
}

test('a pad beside its receiver is worked, debugged, followed on the timeline, edited and saved', async () => {
  const { folder, bench, page } = await open(SYSTEM_FILES, 'rx/main.asm');
  const chooser = page.getByRole('group', { name: 'Board in focus' });
  const focus = chooser.locator('[aria-pressed=true]');
  await bench.shows('Board pad', /^padRunningEM78M611E.*transmit · ch 0sent 0/);
  expect(await bench.overflows()).toEqual([]);

  await chooser.getByText('pad').click();
  await bench.shows(bench.source, /pad.inc/);
  await bench.find('INC count');
  await page.keyboard.press('F9');
  await chooser.getByText('main').click();
  await bench.shows('Breakpoints', /pad: main.asm:\d+/);
  await bench.button('pad.fire').click({ modifiers: ['Shift'] });
  for (const count of [0, 1, 2]) {
    if (count > 0) await bench.button('Run').click();
    await bench.tab('RAM').click();
    await bench.shows(page.locator('.variable'), new RegExp(`^count0${count}`));
    await bench.shows('Machine', /Paused/);
  }
  await bench.shows(focus, /^pad$/);
  await bench.shows(bench.currentLine, /INC count/);
  await bench.shows('radio', /received 2/);

  // The lanes are the radio's, the receiver's CPU and the receiver's bus.
  await bench.tab('CPU').click();
  for (let zoom = 0; zoom < 4; zoom++) await bench.button('Zoom in').click();
  await page.getByRole('application', { name: /Timeline/ }).focus();
  const goes = async (keys: string[], event: RegExp, board: RegExp) => {
    await page.locator('.timeline[aria-busy=false]').waitFor();
    for (const key of keys) await page.keyboard.press(key);
    await bench.shows('Why it stopped', event);
    await bench.shows(focus, board);
  };
  await goes(['ArrowLeft'], /: main ch 0: ack$/, /^main$/);
  await goes(['ArrowLeft'], /: pad ch 0: 42 02$/, /^pad$/);
  await goes(['ArrowDown', 'ArrowDown', 'ArrowRight'], /: ff 00 00 → 00 42 02$/, /^main$/);

  await bench.choose('Files', 'pad.inc');
  await bench.source.press('Control+End');
  await page.keyboard.insertText('JMP nowhere');
  await bench.shows('Problems', /nowhere.*pad.inc:2/);
  await bench.shows(page.locator('.cm-lintRange-error'), /^nowhere$/);
  await page.keyboard.press('Shift+Home');
  await page.keyboard.insertText('; mended');
  await page.keyboard.press('Control+s');
  await eventually(() => readFileSync(join(folder, 'lib/pad.inc'), 'utf8')).toBe('count == 0x12\n; mended');

  await page.getByLabel('Supply of pad').click();
  await bench.shows('Power of pad', /No power/);
  await bench.shows('Power of main', /Running/);
});

test("a shared line is marked while it stops any board, and the cable switches its own board's supply", async () => {
  const { bench, page } = await open(
    {
      'main.asm': 'top: WDTC\nJMP top\n',
      'board.yaml': 'peers: [{ name: twin, firmware: main.asm, board: twin.yaml }]',
      'twin.yaml': 'parts: [{ type: ps2-host }, { type: supply, name: cell, volts: 4.5 }]',
    },
    'main.asm',
  );
  await bench.button('Unplug').click();
  await bench.shows('Power of twin', /No power/);
  await bench.shows('Power of main', /Running/);
  await bench.button('Plug in').click();
  await bench.command('parts twin.cell', /volts=4\.5/);

  await bench.find('JMP top');
  await page.keyboard.press('F9');
  await page.getByLabel('Enable main: main.asm:2').click();
  await bench.command('breakpoints', /main +main.asm:2 +\(.*disabled/);
  expect(await page.locator('.breakpoint-gutter .breakpoint').getAttribute('title')).toBe('Breakpoint');
});

const ECHO = `; em78-chip EM78P520N
        INCLUDE "em78p520n.inc"
        BANK 5
        MOV A,@0x20
        MOV URC2,A
        BANK 3
        MOV A,@0x29
        MOV URC,A
        BS RXE
wait:   JBS URBF
        JMP wait
        INCA URRD
        MOV URTD,A
        JMP wait
`;

test('an EM78P520N on its own answers its terminal, and shows its bank', async () => {
  const { bench, page } = await open(
    { 'main.asm': ECHO, 'board.yaml': 'parts: [{ type: uart, tx: PB5, rx: PB4 }]' },
    'main.asm',
  );
  await bench.shows(page.locator('.core'), /Bank3/);
  await page.getByLabel('Format of uart').selectOption('Bare');
  await page.getByLabel('What uart sends').fill(';a=');
  await page.getByLabel('What uart sends').press('Enter');
  await bench.shows('What uart received', /^<b>$/);
  await page.getByLabel('Format of uart').selectOption('Hex');
  await page.getByLabel('What uart sends').fill('00 7f');
  await page.getByLabel('What uart sends').press('Enter');
  await bench.shows('What uart received', /^3c 62 3e 01 80$/);
  await bench.shows(page.locator('.status-bar'), /Checked in a runROM 12 of 8192/);
  expect(await bench.button('USB').isDisabled()).toBe(true);
  expect(await bench.overflows()).toEqual([]);
});
