import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { SYSTEM_FILES } from '../support/system.js';
import { VsCode } from './support/vscode.js';
import { eventually } from './support/workbench.js';

// One window serves all the tests, in their order. It has two folders, with spaces in their names.
const FILES = {
  'both.code-workspace': JSON.stringify({
    folders: [{ path: 'other chips' }, { path: 'my counter' }],
    settings: { 'files.associations': { 'Chosen.asm': 'ini' } },
  }),
  'other chips/main.asm': 'start:  MOV R0,#20h\n        MOV A,@R0\n        JBC ACC.0,start\n        RETI\n',
  'other chips/chosen.asm': '        WDTC\n        SLEP\n',
  'other chips/chart.test.yaml': 'suite: a chart\ntests: []\n',
  'my counter/em78.yaml': 'version: 1\ndefine: { STEP: 2 }\n',
  'my counter/lib/add.inc': '        MOV     A,@STEP\n        ADD     count,A\n',
  'my counter/main.asm': `; Adds one step
count   == 0x10
        CLR     count
        INCLUDE "lib/add.inc"
        JBS     count,1
        CLR     count
idle:   WDTC
        JMP     idle
`,
  'my counter/count.test.yaml': `scenarios:
  - name: adds two
    steps:
      - expect: { value: { count: 2 } }
  - name: adds three
    steps:
      - wait: 50ms
      - expect: { value: { count: 3 }, within: 1ms }
`,
};
const ENDLESS = `scenarios:
  - name: never ends
    steps:
      - repeat: { times: 1000000, steps: [{ repeat: { times: 1000000, steps: [{ wait: 1ms }] } }] }
`;
const [EM78, MESSAGES, TESTS] = [
  'EM78 Assembly',
  '.notification-list-item-message',
  '.test-explorer .monaco-list-row',
];

let home: string;
let code: VsCode;

function write(name: string, text: string) {
  mkdirSync(dirname(join(home, name)), { recursive: true });
  writeFileSync(join(home, name), text);
}

const running = (pattern: RegExp) => code.processes().filter(({ command }) => pattern.test(command));
const isRunning = (pattern: RegExp) => eventually(() => running(pattern).length > 0);
const hasLanguage = (name: string) => eventually(() => code.language()).toContain(name);
const endlessRuns = () => code.page.locator(`${TESTS}:has-text('endless') .codicon-loading`).waitFor();

async function stopDebugging() {
  await code.page.keyboard.press('Shift+F5');
  await isRunning(/ dap/).toBe(false);
  await code.page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
}

beforeAll(async () => {
  home = mkdtempSync(join(tmpdir(), 'em78 vscode-'));
  for (const [name, text] of Object.entries(FILES)) write(name, text);
  code = await VsCode.start(home);
  await code.openWindow(join(home, 'both.code-workspace'));
});

beforeEach(({ task, onTestFailed }) =>
  onTestFailed(async () => void (await code.page.screenshot({ path: `.cache/vscode/${task.name}.png` }))),
);

afterAll(async () => {
  await code?.stop();
  rmSync(home, { recursive: true, force: true, maxRetries: 3 });
});

test('colours a source before the workspace is trusted, and starts nothing', async () => {
  await code.page.getByRole('button', { name: /^No, I don/ }).click();
  await code.open('my counter/main.asm');
  await hasLanguage(EM78);
  const kinds = ['; Adds one step', '0x10', 'JBS', 'INCLUDE', '"lib/add.inc"', 'idle', 'count'];
  const colours = () => Promise.all(kinds.map((text) => code.colourOf(text)));
  await eventually(async () => new Set(await colours()).size).toBe(kinds.length);
  expect(await code.colourOf('WDTC')).toBe(await code.colourOf('JBS'));
  expect(code.processes()).toEqual([]);
  expect(await code.page.getByRole('tab', { name: /^Testing/ }).count()).toBe(0);

  await code.command('Workspaces: Manage Workspace Trust');
  await code.page
    .getByRole('button', { name: /^Trust/ })
    .first()
    .click();
  await code.page.getByRole('tab', { name: /^Testing/ }).waitFor();
});

test('tells once that the language server has stopped, and starts it again', async () => {
  for (let round = 0; round < 2; round++) {
    await eventually(() => {
      for (const { pid } of running(/ lsp/)) process.kill(pid, 'SIGKILL');
      return code.textOf(MESSAGES);
    }).toMatch(/language server/);
    await code.command('Notifications: Show Notifications');
    await code.shows(`.notifications-center ${MESSAGES}`, /^em78's language server has stopped \(.+\).*$/);
    await code.command('Notifications: Clear All Notifications');
    await code.command('em78: Restart the Language Server');
  }
});

test("leaves other processors' sources and the user's choices alone", async () => {
  await code.open('other chips/main.asm');
  await code.open('other chips/chosen.asm');
  // Only its project tells what this one is. Once it has its language, the two before it have been judged.
  await code.open('lib/add.inc');
  await hasLanguage(EM78);
  await code.open('other chips/chosen.asm');
  await hasLanguage('Ini');
  await code.open('other chips/main.asm');
  await hasLanguage('Plain Text');
});

test('F5 in an include saves it, debugs its project to a breakpoint, and steps back', async () => {
  const { keyboard } = code.page;
  await code.open('lib/add.inc');
  await keyboard.insertText('; not saved yet\n');
  await code.open('lib/add.inc', 3);
  await keyboard.press('F9');
  await code.open('lib/add.inc', 1);
  await keyboard.press('F5');
  await code.atLine(3);
  expect(readFileSync(join(home, 'my counter/lib/add.inc'), 'utf8')).toMatch(/^; not saved yet/);
  await code.page.getByRole('button', { name: /^Step Back/ }).click();
  await code.atLine(2);
  await stopDebugging();
  await code.command('Remove All Breakpoints');
});

test('debugs both boards of a system, each as a thread', async () => {
  const { keyboard } = code.page;
  const rows = '.debug-call-stack .monaco-list-row';
  for (const [name, text] of Object.entries(SYSTEM_FILES)) write(`other chips/two boards/${name}`, text);
  await code.open('two boards/pad/main.asm', 8);
  await hasLanguage(EM78);
  await keyboard.press('F9');
  await code.open('two boards/board.yaml', 1);
  await keyboard.press('F5');
  await code.atLine(8);
  await code.command('Run and Debug: Focus on Call Stack View');
  await code.shows(rows, /main \(EM78M611E[^]*left-pad \(EM78M611E[^]*main\.asm8/);
  await code.shows('.debug-variables', /count\W*0xFF/);
  await keyboard.press('F11');
  await code.atLine(1);
  await code.page.getByRole('button', { name: /^Step Back/ }).click();
  await code.atLine(8);

  await code.command('Debug Console: Focus on Debug Console View');
  await keyboard.insertText('board main');
  await keyboard.press('Enter');
  await code.shows('.debug-variables', /count\W*0x01/);
  await code.page.locator(rows, { hasText: /main\.asm8/ }).click();
  await code.shows('.debug-variables', /count\W*0xFF/);
  await code.command('Open Disassembly View');
  await code.shows('.disassembly-view', /100002[^\n]*DEC count/);
  await stopDebugging();
  await code.command('Remove All Breakpoints');
  await code.command('View: Close All Editors');
});

test('runs the scenarios, and shows a failure at its step', async () => {
  await code.command('Testing: Focus on Test Explorer View');
  await code.shows(TESTS, /^count\.test\.yaml[^\n]*$/);
  await code.command('Test: Run All Tests');
  await code.shows('.result-summary', /^1\/2/);
  await code.open('count.test.yaml', 8);
  await code.shows('.test-error-content-widget', /expected count to be 3.* but it is 2/);
  const boxOf = (selector: string) => code.page.locator(selector).boundingBox();
  await eventually(async () => {
    const [message, step] = [
      await boxOf('.test-error-content-widget'),
      await boxOf('.view-line:has-text("within")'),
    ];
    return message && step && Math.abs(message.y - step.y) < step.height / 2;
  }).toBe(true);
});

test.each([
  ['the Test Explorer', () => code.command('Test: Debug Test at Cursor')],
  ['F5', () => code.page.keyboard.press('F5')],
])('debugs a scenario to its failure by %s', async (_, start) => {
  await code.open('count.test.yaml', 5);
  await start();
  await code.shows('.exception-widget', /expected count to be 3/);
  await stopDebugging();
});

test('shows coverage', async () => {
  await code.command('Test: Run All Tests with Coverage');
  // Four of main.asm's five lines, and one of the two ways of its skip.
  await code.shows('.test-coverage-list-item', /main\.asm.*71\.43%/);
  await code.open('my counter/main.asm');
  await code.shows('.margin-view-overlays > div:has(.coverage-deco-miss:not(.coverage-deco-hit))', /^6$/);
});

test('finds a new file, and cancels its run', async () => {
  write('my counter/endless.test.yaml', ENDLESS);
  await code.shows(TESTS, /endless\.test\.yaml/);
  await code.command('Test: Run All Tests');
  await endlessRuns();
  expect(running(/scenario-worker/)).toHaveLength(1);
  await code.page.locator(TESTS).first().hover();
  await code.page
    .getByRole('button', { name: /^Cancel Test Run/ })
    .first()
    .click();
  await isRunning(/scenario-worker/).toBe(false);
});

test('counts a faulty scenario file as a failure', async () => {
  write('my counter/endless.test.yaml', ENDLESS.replace('repeat', 'repaet'));
  await code.command('Test: Run All Tests');
  await code.shows('.result-summary', /^1\/3/);
  await code.open('endless.test.yaml');
  await code.shows('.test-error-content-widget', /repaet/);
});

test('opens the workbench on the project of the active file', async () => {
  await code.open('lib/add.inc');
  const [workbench] = await Promise.all([
    code.page.context().waitForEvent('page'),
    code.command('em78: Open the Workbench'),
  ]);
  await eventually(() => workbench.locator('.cm-content').textContent()).toContain('Adds one step');
  await workbench.close();
});

test('shows an error as it is typed, and takes it back', async () => {
  const { keyboard } = code.page;
  await code.open('my counter/main.asm', 3);
  await keyboard.insertText('        CLR     cuont\n');
  await code.page.locator('.editor-group-container.active .squiggly-error').waitFor();
  await code.command('Problems: Focus on Problems View');
  await code.shows('.markers-panel .monaco-list-row', /'cuont'[^]*Ln 3, Col 17/);
  await code.open('my counter/main.asm');
  await code.command('File: Revert File');
  await code.page.locator('.editor-group-container.active .squiggly-error').waitFor({ state: 'detached' });
});

test("shows a value from the project file on hover, and a macro's expansion", async () => {
  await code.open('lib/add.inc', 2);
  await code.page.keyboard.press('End');
  await code.command('Show or Focus Hover');
  await code.shows('.monaco-hover', /STEP: constant 0x02.*Defined by the project file/);

  write('my counter/macro.asm', 'load MACRO k\n MOV A,@k\n ENDM\ntop: load 5\n WDTC\n JMP top\n');
  await code.open('my counter/macro.asm', 1);
  await hasLanguage(EM78);
  await code.command("em78: Show This Macro's Expansion");
  await code.shows(MESSAGES, /no macro is expanded on line 1/);
  await code.open('my counter/macro.asm', 4);
  await code.command("em78: Show This Macro's Expansion");
  await code.shows('.editor-group-container:not(.active) .view-line', /MOV A,@5 +; 0x0000: 0x1805/);
});

test('leaves no process behind when the window closes', async () => {
  write('my counter/endless.test.yaml', ENDLESS);
  await code.open('my counter/main.asm');
  await code.page.keyboard.press('F5');
  await isRunning(/ dap/).toBe(true);
  await code.command('Test: Run All Tests');
  await code.command('Testing: Focus on Test Explorer View');
  await endlessRuns();
  for (const kind of [/ web /, / dap/, /scenario-worker/]) expect(running(kind)).toHaveLength(1);
  await code.page.goto('about:blank');
  await eventually(() => code.processes()).toEqual([]);
});
