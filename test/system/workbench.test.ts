import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, extname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { em78, ROOT } from '../support/cli.js';
import { eventually, useChromium, Workbench } from './support/workbench.js';

// These use a plain file server, under a path of its own, to show that the application needs nothing of `em78 web`.
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};
/** A page's own policy does not bind its workers, but one from the server does. */
let policy: string | undefined;
const violations = new Set<string>();
const server = createServer(async (request, response) => {
  const { url = '' } = request;
  if (url === '/violation') {
    violations.add(JSON.parse(await text(request))['csp-report']['blocked-uri']);
    return response.end();
  }
  if (policy) response.setHeader('Content-Security-Policy', `${policy}; report-uri /violation`);
  const body =
    url.startsWith('/tools/') && (await readFile(join(ROOT, 'dist/web', basename(url))).catch(() => false));
  response
    .writeHead(body ? 200 : 404, { 'Content-Type': TYPES[extname(url)] ?? 'text/plain' })
    .end(body || '');
});

useChromium();
beforeAll(async () => void (await once(server.listen(0, '127.0.0.1'), 'listening')));
afterAll(() => void server.close());

async function open(colorScheme?: 'dark') {
  const bench = await Workbench.open(
    `http://127.0.0.1:${(server.address() as AddressInfo).port}/tools/index.html`,
    colorScheme,
  );
  await bench.connected();
  return bench;
}

test('a newcomer types through matrix, firmware and USB at once, and works the cable', async () => {
  const bench = await open();
  const { page } = bench;
  await page.keyboard.type('Hi <b>x</b>!');
  await bench.shows(bench.received, /^Hi <b>x<\/b>!$/);
  await bench.button('CapsLock key').click();
  await page.getByLabel('caps-lock is lit').waitFor();

  await bench.button('Suspend').click();
  await bench.shows('Machine', /Asleep/);
  await bench.button('Q key').click({ modifiers: ['Shift'] });
  await bench.shows(bench.received, /!Q$/);
  await bench.button('Unplug').click();
  await bench.shows('Machine', /No power/);
  await bench.button('Plug in').click();
  await bench.connected();
  await bench.tab('USB').click();
  await bench.shows('Inspector', /Product Keyboard.*Endpoint 1 IN interrupt, 8 bytes every 10 ms/);
});

test('it runs where compiling is forbidden, and tries nothing but WebAssembly', async () => {
  policy = "script-src 'self'";
  onTestFinished(() => void (policy = undefined));
  const bench = await open();
  await bench.page.keyboard.type('ok');
  await bench.shows(bench.received, /^ok$/);
  await bench.choose('Project', 'Wireless mouse');
  await bench.shows('Computer', /Wireless mouse/);
  await bench.connected();
  await bench.button('mouse.left').click();
  await bench.shows('radio', /received [1-9]/);
  expect(await bench.overflows()).toEqual([]);
  await eventually(() => [...violations]).toEqual(['wasm-eval']);
});

test('an error shows as it is typed and can be mended; findings, help and definitions are at hand', async () => {
  const bench = await open();
  const { page } = bench;
  await bench.find('usb_start');
  await page.keyboard.type('usb_strat ');
  await bench.shows('Problems', /'usb_strat' is not defined.*did you mean 'usb_start'/);
  await bench.shows(page.locator('.cm-lintRange-error'), /^usb_strat$/);
  await page.getByRole('button', { name: /is not defined/ }).click();
  await page.keyboard.press('Shift+End');
  await page.keyboard.type('usb_star');
  await page.getByRole('option', { name: /usb_start/ }).click();
  await bench.shows('Editor', /No problems/);

  await page.keyboard.type('\nBS PS0 ');
  await bench.shows('Problems', /wrong-page/);
  await bench.source.getByText('PS0', { exact: true }).hover();
  await bench.shows(page.locator('.help'), /bit 5 of STATUS/);
  await page.keyboard.type('\nFCALL ');
  await bench.shows(page.locator('.signature'), /^FCALL target/);
  await page.keyboard.press('Escape');
  await bench.find('scan_matrix');
  await page.keyboard.press('F12');
  await bench.shows(page.locator('.cm-activeLine'), /^scan_matrix:/);
});

test('a breakpoint stops at a key, a step back undoes an instruction, and both survive a comment', async () => {
  const bench = await open('dark');
  const { page } = bench;
  await bench.find('BS      report0_due');
  await page.keyboard.press('F9');
  await bench.shows('Breakpoints', /main.asm:\d+/);
  await bench.button('H key').click();
  await bench.shows(bench.currentLine, /BS +report0_due/);
  await bench.shows('Call stack', /report_key.*scan_matrix.*main program/);
  const time = await page.getByLabel('Simulated time').textContent();

  await bench.source.press('Control+Home');
  const before = await page.getByLabel('Breakpoints').textContent();
  await page.keyboard.type('; a remark\n');
  await eventually(() => page.getByLabel('Breakpoints').textContent()).not.toBe(before);
  expect(await page.getByLabel('Simulated time').textContent()).toBe(time);

  await page.keyboard.press('F7');
  await bench.shows(bench.currentLine, /JMP +key_changed/);
  await bench.tab('RAM').click();
  const key = page.getByTitle(/^\[0x..\] key$/);
  await bench.shows(key, /^0B$/);
  await key.click();
  await bench.button('Last write').click();
  await bench.shows(bench.currentLine, /MOV +key,A/);
  await bench.shows(key, /^00$/);
  await bench.button('Step into').click();
  await bench.shows(page.locator('.bytes .changed'), /^0B$/);

  await bench.tab('Console').click();
  await page.getByLabel('Debugger command').fill('delete');
  await page.keyboard.press('Enter');
  await page.locator('.breakpoint').waitFor({ state: 'detached' });
  await bench.button('Run').click();
  await bench.shows(bench.received, /^h$/);
});

test('the timeline takes the whole machine back, by keyboard and by mouse', async () => {
  const bench = await open();
  const { page } = bench;
  await page.keyboard.type('ab');
  await bench.shows(bench.received, /^ab$/);
  await bench.shows(page.locator('.last-report'), /idle/);
  await page.keyboard.press('F8');
  await bench.shows('Machine', /Paused/);

  // Back past the release, the second key and the first release, to the start of the first key's report.
  await page.getByRole('application', { name: /Timeline/ }).focus();
  for (const event of ['idle', 'B', 'idle', 'A']) {
    await page.keyboard.press('ArrowLeft');
    await bench.shows('Why it stopped', new RegExp(`: ${event}$`));
  }
  await bench.shows(bench.received, /^$/);
  expect(await bench.button('A key').getAttribute('aria-pressed')).toBe('true');

  // Key A is on row P66, which falls when the scan drives the key's column.
  for (let zoom = 0; zoom < 3; zoom++) await bench.button('Zoom in').click();
  await page.locator('.timeline').evaluate((element) => element.scrollTo(0, 96));
  const box = (await page.locator('.timeline').boundingBox())!;
  let x = 0;
  await eventually(async () => {
    x = (x + 9) % (box.width - 130);
    await page.mouse.move(box.x + 110 + x, box.y + 117);
    return (await page.getByRole('tooltip').allTextContents()).join();
  }).toMatch(/P66 falls/);
  await page.mouse.down();
  await page.mouse.up();
  await bench.shows('Why it stopped', /P66 falls/);
  await bench.shows(bench.currentLine, /IOW +DIRECTION5/);

  await bench.button('Run').click();
  await bench.shows(bench.received, /^ab$/);
});

test.each([
  [1280, 720],
  [1024, 700],
])('every example runs and fits %i×%i', async (width, height) => {
  const bench = await open('dark');
  const { page } = bench;
  await page.setViewportSize({ width, height });
  const uses: Record<string, () => Promise<unknown>> = {
    'PS/2 keyboard': async () => {
      await bench.button('P key').click();
      await bench.shows('Computer', /f0 4dP up/);
    },
    'Keyboard and mouse': async () => {
      await page.getByRole('application', { name: /Mouse/ }).press('ArrowRight');
      await bench.shows('Axes', /x 5 +y 0/);
    },
    Joystick: async () => {
      await page.getByRole('application', { name: /Stick/ }).press('ArrowDown');
      await bench.shows('Axes', /y 2\d/);
      await bench.button('Rumble hard').click();
      await page.getByLabel('heavy-motor is lit').waitFor();
    },
    'Remote receiver': async () => {
      await bench.button('Mute').click();
      await bench.tab('Traffic').click();
      await bench.shows('History', /mute/);
    },
    'Wireless mouse': async () => {
      await bench.button('Jam three channels').click();
      await bench.button('mouse.left').click({ delay: 100 });
      await bench.shows('radio', /received [1-9]\d/);
      await page.getByRole('application', { name: /Mouse/ }).press('ArrowRight');
      await bench.shows('Axes', /x 5 +y 0/);
    },
  };
  for (const [example, use] of Object.entries(uses)) {
    await bench.choose('Project', example);
    await bench.shows(
      page.locator('.computer .bar'),
      {
        Joystick: /Joystick/,
        'Remote receiver': /Receiver/,
        'Keyboard and mouse': /mouse/,
        'Wireless mouse': /Wireless/,
      }[example] ?? /Keyboard/,
    );
    await bench.shows('Cable', example.startsWith('PS/2') ? /Connected(?!.*Suspend)/ : /Connected/);
    await use();
    expect(await bench.overflows(), example).toEqual([]);
  }
});

test('at 1024×700 the editor has room for 80 columns, and every menu and tab fits', async () => {
  const bench = await open();
  const { page } = bench;
  await page.setViewportSize({ width: 1024, height: 700 });
  await bench.source.press('Control+Home');
  await page.keyboard.type(`;${'x'.repeat(79)}\n`);
  const line = (await bench.source.getByText(/^;x+$/).boundingBox())!;
  const editor = (await page.locator('.source').boundingBox())!;
  expect(line.x + line.width).toBeLessThan(editor.x + editor.width);
  for (const menu of ['Project', 'Files', 'Speed', 'Download', 'Download traces', 'Assumptions', 'Help']) {
    await bench.button(menu).click();
    expect(await bench.overflows(), menu).toEqual([]);
    await page.keyboard.press('Escape');
  }
  for (const tab of ['Traffic', 'Console', 'Scenarios', 'RAM', 'USB']) {
    await bench.tab(tab).click();
    expect(await bench.overflows(), tab).toEqual([]);
  }
});

test('the assumptions of the check are those of the command, and lead to their lines', async () => {
  const bench = await open();
  const { assumptions } = JSON.parse(em78(['check', 'examples/keyboard/main.asm', '--json']).stdout);
  await bench.shows(bench.button('Assumptions'), new RegExp(`^${assumptions.length} assumed`));
  const [{ file, line }] = assumptions;
  await bench.choose('Assumptions', `${basename(file)}:${line}`);
  const text = (await readFile(join(ROOT, file), 'utf8')).split('\n')[line - 1];
  await eventually(() => bench.page.locator('.cm-activeLine').textContent()).toBe(text);
});

test('what the first release stored opens whole', async () => {
  const bench = await open();
  const { page } = bench;
  const stored = JSON.parse(await readFile(join(ROOT, 'test/fixtures/workbench-storage-1.json'), 'utf8'));
  await page.evaluate((items) => Object.assign(localStorage, items) && null, stored);
  await page.reload();
  await bench.shows(page.locator('.notices'), /lamp has edits that were never saved/);
  await bench.button('Use the light theme').waitFor();
  await bench.shows('Project', /^Joystick/);
  await bench.shows('Breakpoints', /main.asm:63/);

  await bench.choose('Project', 'Blink');
  await bench.shows(bench.currentLine, /INC +ticks ; 计数/);
  await bench.shows('Breakpoints', /main.asm:19 if ticks == 5/);
  await bench.tab('new.inc').click();
  await bench.shows(bench.source, /^; spare$/);

  await bench.choose('Project', 'lamp');
  await bench.shows(bench.currentLine, /WDTC ; not on disk/);
  await bench.shows('Board', /12 MHz/);
  await bench.command('print STEP', /STEP = 0x0?3/);
});

test('work survives a reload, and that of a later version is left alone', async () => {
  const bench = await open();
  const { page } = bench;
  await bench.choose('Project', 'Joystick');
  // Keys that come while the editor changes its file would go astray.
  await bench.shows(bench.source, /joystick/i);
  await bench.connected();
  await bench.find('WDTC');
  await page.keyboard.press('F9');
  await bench.shows(bench.currentLine, /WDTC/);
  await page.keyboard.press('End');
  await page.keyboard.type(' ; mine');
  await bench.shows(bench.source, /WDTC ; mine/);
  await bench.button('Use the dark theme').click();
  await page.reload();
  await bench.shows(bench.currentLine, /WDTC ; mine/);
  await bench.shows('Project', /Joystick.*edited/);
  await bench.button('Use the light theme').waitFor();

  const later = JSON.stringify({ version: 3, data: 'unknown' });
  await page.evaluate((text) => localStorage.setItem('em78:work:example:joystick', text), later);
  await page.reload();
  await bench.source.press('x');
  await bench.shows(page.getByRole('alert'), /another version of em78/);
  expect(await page.evaluate(() => localStorage.getItem('em78:work:example:joystick'))).toBe(later);
});
