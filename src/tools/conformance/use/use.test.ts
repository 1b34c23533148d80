import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../../../test/support/cli.js';
import { buildFile } from '../../../../test/support/device.js';
import { memoryFiles } from '../../../base/file-system.js';
import { readYaml } from '../../../base/yaml-file.js';
import { parseBoard } from '../../../board/board-config.js';
import { checkOnHosts } from '../check-on-board.js';

/** Lines are separated by ` | `, and white space within one does not matter. */
type Change = [file: string, from: string, to: string];

/** The findings for an example with these changes. Each starts with its severity and code. */
function findingsOf(example: string, ...changes: Change[]) {
  const paths = ['common', example].flatMap((folder) =>
    readdirSync(join(ROOT, 'examples', folder)).map((name) => `${folder}/${name}`),
  );
  const files = Object.fromEntries(
    paths.map((path) => [path, readFileSync(join(ROOT, 'examples', path), 'utf8')]),
  );
  for (const [name, from, to] of changes) {
    const path = paths.find((each) => each.endsWith(`/${name}`))!;
    const pattern = new RegExp(
      from
        .replace(/[$()*+.?[\]^{}]/g, '\\$&')
        .replaceAll(' | ', '[^\\n]*\\s+')
        .replaceAll(' ', '\\s+'),
    );
    expect(files[path]).toMatch(pattern);
    files[path] = files[path].replace(pattern, () => to.replaceAll(' | ', '\n'));
  }
  const main = `${example}/main.asm`;
  const firmware = buildFile(main, files[main], { files: memoryFiles(files) });
  expect(firmware.diagnostics).toEqual([]);
  const { findings, notes } = checkOnHosts(
    firmware,
    parseBoard(readYaml(files[`${example}/board.yaml`], 'board.yaml')),
  );
  return [...findings, ...notes].map(({ severity, code, message }) => `${severity} ${code}: ${message}`);
}

describe.each<[string, [string, Change, RegExp][]]>([
  [
    'keyboard',
    [
      [
        'never scans',
        ['main.asm', 'CALL scan_matrix', 'NOP'],
        /^error wrong-key: none of the board's 104 keys/,
      ],
      [
        'reports no release',
        ['main.asm', 'key_changed: | BS', 'key_changed: | JBC key_is_down | BS'],
        /^error stuck-key: .*still holds Escape/,
      ],
      [
        'has two keys swapped',
        ['board.yaml', 'Escape F1', 'F1 Escape'],
        /^warning wrong-key: the key F1 arrives as Escape/,
      ],
      [
        'does not debounce',
        ['matrix.inc', 'COM rows', 'LOAD rows,@0xFF'],
        /^warning repeated-key: .*bounces/,
      ],
      ['blocks no ghosts', ['matrix.inc', 'CALL block_ghosts', 'NOP'], /^error ghost-key/],
      [
        'misses the ghosts of its modifiers',
        ['matrix.inc', '@COLUMNS,ghost_column', '@COLUMNS - 1,ghost_column'],
        /^error ghost-key/,
      ],
      [
        'never turns USB on',
        ['main.asm', 'CALL usb_start', 'NOP'],
        /^warning usb-enumeration-failed: the board has a USB host/,
      ],
      ['has a key that no host knows', ['board.yaml', 'Escape F1', 'Esc F1'], /^note wrong-key: .*: Esc$/],
      [
        'drops a seventh key',
        ['usb-keyboard.inc', 'MOV A,@ROLL_OVER', 'RET'],
        /^warning lost-key: .*no roll-over/,
      ],
      ['holds one key at most', ['usb-keyboard.inc', 'INC next_slot', 'NOP'], /^warning lost-key/],
      [
        'mixes up its LEDs',
        ['leds.inc', 'AND A,@LED_PINS', 'OR A,@2 | AND A,@LED_PINS'],
        /^warning lock-led: the LED caps-lock is dark/,
      ],
      [
        'leaves its LEDs off after a resume',
        ['main.asm', 'after_sleep: | CALL show_leds', 'after_sleep:'],
        /^warning lock-led: after a suspend/,
      ],
      [
        'stops scanning after a resume',
        ['suspend.inc', 'CALL after_sleep | ENI', 'CALL after_sleep | MOV A,hid_idle | JBS Z | ENI'],
        /^error usb-resume: .*does not arrive/,
      ],
      [
        'never wakes the host',
        ['suspend.inc', 'OR A,@1 << DEVICE_RESUME', 'JMP suspend_sleep'],
        /^warning usb-wakeup: .*no key or control/,
      ],
      [
        'hangs after waking the host',
        ['suspend.inc', 'JMP suspend_signalling', 'JMP suspend_signalling | JMP $'],
        /^error usb-wakeup: after the device has woken/,
      ],
      [
        'wakes on half of its keys',
        ['matrix.inc', 'MOV A,@0xE0', 'MOV A,@0xFF'],
        /^warning usb-wakeup: the key PrintScreen does not wake/,
      ],
      [
        'has another layout in the boot protocol',
        ['usb-keyboard.inc', 'SEND_REPORT', 'JBS hid_protocol,0 | SWAP first_slot | SEND_REPORT'],
        /^error usb-report: in the boot protocol, the key/,
      ],
      [
        'uses RAM that it never wrote',
        ['basics.inc', 'LOAD RSR,@0x10', 'RET'],
        /^warning run-warning: .*unwritten-ram/,
      ],
    ],
  ],
  [
    'keyboard-mouse',
    [
      [
        'has a button on another pin',
        ['board.yaml', 'pin: P96', 'pin: P87'],
        /^warning dead-control: right-button has no effect/,
      ],
      [
        'has an encoder on other pins',
        ['board.yaml', 'a: P90, b: P91', 'a: P86, b: P87'],
        /^warning dead-control: x has no effect/,
      ],
    ],
  ],
  [
    'keyboard-ps2',
    [
      [
        'says nothing',
        ['main.asm', 'CALL ps2_poll', 'NOP'],
        /^error ps2-self-test: the device sends nothing/,
      ],
      [
        'skips its self-test',
        ['ps2-keyboard.inc', 'MOV A,@TEST_PASSED', 'RET'],
        /^warning ps2-self-test: after power-on/,
      ],
      [
        'does not echo',
        ['ps2-keyboard.inc', 'LOAD reply,@ECHO', 'NOP'],
        /^warning ps2-command: the device answers ee with fa/,
      ],
      [
        'cannot resend',
        ['ps2-keyboard.inc', 'COPY last_sent,scan_code', 'NOP'],
        /^warning ps2-command: the device answers ee fe/,
      ],
      [
        'stops scanning when identified',
        ['ps2-keyboard.inc', 'answer_identify:', 'answer_identify: BC scanning'],
        /^warning ps2-command: after f2, the key/,
      ],
      ['scans while disabled', ['ps2-keyboard.inc', 'BC scanning', 'NOP'], /^warning ps2-command: after f5/],
      [
        'repeats too slowly',
        ['ps2-keyboard.inc', '@92 / 4', '@200 / 4'],
        /^warning ps2-command: a held key repeats every 20\d ms, not 92 ms/,
      ],
      [
        'drops a byte that is cut off',
        ['ps2-keyboard.inc', 'CALL ps2_send | JBC C | RET', 'CALL ps2_send | BC C'],
        /^error ps2-line: when the host cuts a byte off/,
      ],
      [
        'sends no break codes',
        ['ps2-keyboard.inc', 'MOV A,@BREAK_PREFIX | JBS key_is_down | CALL enqueue', 'JBS key_is_down | RET'],
        /^error stuck-key/,
      ],
    ],
  ],
])('the example %s', (example, faults) => {
  test.each(faults)('is found out when it %s', (_, change, finding) => {
    expect(findingsOf(example, change)).toContainEqual(expect.stringMatching(finding));
  });
});

test('a key that the board calls Fn may send nothing, and one comment allows remapped keys', () => {
  expect(findingsOf('keyboard', ['board.yaml', 'Escape F1', 'Fn F1'])).toEqual([]);
  const swapped: Change = ['board.yaml', 'Escape F1', 'F1 Escape'];
  expect(findingsOf('keyboard', swapped, ['main.asm', 'start:', 'start: ; em78-ignore wrong-key'])).toEqual(
    [],
  );
});

test('a contact that the board does not make bounce is made to', () => {
  const steady: Change = ['board.yaml', 'bounce: 5ms', 'bounce: 0ms'];
  expect(findingsOf('keyboard', steady)).toEqual([]);
  expect(findingsOf('keyboard', steady, ['matrix.inc', 'COM rows', 'LOAD rows,@0xFF'])).toEqual([
    expect.stringContaining('repeated-key'),
  ]);
});

test('firmware for PS/2 alone is not blamed for USB', () => {
  const findings = findingsOf(
    'keyboard-ps2',
    ['main.asm', 'JMP serve_usb', 'NOP'],
    ['board.yaml', 'bounce: 5ms', 'bounce: 0ms'],
  );
  expect(findings).toEqual([expect.stringMatching(/^note usb-not-checked/)]);
});

test('an LED that blinks by itself is no effect of a button', () => {
  const findings = findingsOf('joystick', [
    'board.yaml',
    'pin: P61, bounce: 2ms }',
    'pin: P87 } |   - { type: led, name: beat, pin: P86 } |   - { type: pulses, pin: P86, durations: [1s, 1s, 1s] }',
  ]);
  expect(findings).toContainEqual(expect.stringMatching(/^warning dead-control: thumb has no effect/));
});
