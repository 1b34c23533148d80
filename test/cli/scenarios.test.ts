import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadFirmware } from '../../src/node/load-firmware.js';
import { EXAMPLES } from '../support/board.js';
import { CLI, em78, ROOT, scratch } from '../support/cli.js';
import { command } from '../support/in-process.js';

it('passes the examples alike on both engines, covering 90% of the instructions of each', () => {
  const folder = scratch();
  const [compiled, interpreted] = ['compiled', 'interpreter'].map((engine) => {
    const result = em78(['test', 'examples', '--engine', engine, '--coverage', join(folder, engine)]);
    return { ...result, lcov: readFileSync(join(folder, engine), 'utf8') };
  });
  expect([compiled.status, compiled.stderr]).toEqual([0, '']);
  expect(interpreted).toEqual(compiled);
  const shares = [...compiled.stdout.matchAll(/covered ([\d.]+)% of \d+ instructions/g)].map(([, share]) =>
    Number(share),
  );
  // The wireless example has two.
  expect(shares).toHaveLength(EXAMPLES.length + 1);
  expect(Math.min(...shares)).toBeGreaterThanOrEqual(90);
});

/** While the button is down, it counts in `presses` and gives pulses of one cycle on P50. */
const FIRMWARE = `        INCLUDE "em78m611e.inc"
presses == 0x10
        CLR presses
        CLRA
        IOW DIRECTION5
poll:   JBC P60
        JMP poll
        INC presses
        BS P50
        BC P50
        JMP poll
        NOP
`;
const BOARD =
  'parts: [{ type: button, name: go, pin: P60 }, { type: resistor, pin: P60 }, { type: led, pin: P50, active: high }]';

async function test(
  steps: string[],
  { flags = [] as string[], files = {}, head = '', name = 'it works' } = {},
) {
  const scenario = `${head}scenarios:\n  - name: ${name}\n    steps:\n${steps.map((step) => `      - ${step}\n`).join('')}`;
  const cwd = scratch({ 'main.asm': FIRMWARE, 'board.yaml': BOARD, 'a.test.yaml': scenario, ...files });
  return {
    ...(await command(['test', '.', ...flags], { cwd })),
    read: (file: string) => readFileSync(join(cwd, file), 'utf8'),
  };
}

describe('a scenario', () => {
  it('sees a pulse of one cycle, and a value that lasts a few', async () => {
    const { status, stdout } = await test([
      'press: go',
      'expect: { pin: { P50: high }, led: { led: on } }',
      'expect: { value: { presses: 77 }, within: 200us }',
    ]);
    expect([status, stdout]).toEqual([0, expect.stringContaining('1 passed, 0 failed')]);
  });

  it("fails with its line, expected against actual, the time and the firmware's line", async () => {
    const { status, stderr } = await test([
      'wait: 1ms',
      'expect: { value: { presses: { min: 1 } }, within: 5ms }',
    ]);
    expect(status).toBe(1);
    expect(stderr).toContain(
      'a.test.yaml:5:9: error: expected presses to be at least 1 within 5 ms, but it is 0',
    );
    expect(stderr).toMatch(/at 6 ms the firmware is running at 0x000[34] in poll \(main\.asm:[67]\)/);
  });

  it.each([
    ['{ pin: { P50: low }, for: 1ms }', 'expected P50 to be low for 1 ms, but it is high'],
    ['{ pin: { P61: low }, within: 1ms }', 'expected P61 to be low within 1 ms, but it is floating'],
    ['{ duty: { P50: 50% }, within: 0ms }', 'but it is 14.3%'],
    ['{ current: 9mA, within: 0ms }', 'as much as 10000 µA'],
    ['{ power: power-down, within: 1ms }', 'but it is normal'],
    ["{ eeprom: '00 00 00 00', within: 1ms }", 'but it is ff ff ff ff'],
    ['{ part: { go: { pressed: false } }, within: 1ms }', 'but it is true'],
    ['{ warning: blank-rom, within: 1ms }', 'but there was none'],
  ])('fails on %s', async (expectation, message) => {
    expect(await test(['press: go', `expect: ${expectation}`])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
  });

  it.each([
    ['expect: { text: b, within: 300ms }', 'expected the text "b" within 300 ms, but it is "a"'],
    ['expect: { keys: B, within: 50ms }', 'but it is [a]'],
    ["expect: { report: '01', within: 50ms }", 'the last were 00 00 04 00 00 00 00 00'],
    ['expect: { reports: 0, for: 50ms }', 'but it is 1'],
    ['expect: { controls: { x: 0 }, within: 1ms }', 'the host knows no such control'],
    ["request: { setup: '80 06 00 01 00 00 02 00', answer: stall }", 'to stall, but it gave 12 01'],
    ["request: { setup: '80 06 00 07 00 00 02 00' }", 'to succeed, but the device stalled'],
  ])('fails on the keyboard at %s', async (step, message) => {
    const head = `firmware: ${JSON.stringify(join(ROOT, 'examples/keyboard/main.asm'))}\n`;
    expect(await test(['wait: ready', 'press: A', step], { head })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
  });

  it('measures to the end of `for`, also where that is no multiple of `over`', async () => {
    const head = 'board: { parts: [{ type: pulses, pin: P60, start: high, durations: [60ms] }] }\n';
    expect((await test(['expect: { duty: { P60: 100% }, for: 80ms }'], { head })).stderr).toContain(
      'but it is 75%',
    );
  });

  it('tells when a suspended bus holds a step up', async () => {
    const head = `firmware: ${JSON.stringify(join(ROOT, 'examples/keyboard/main.asm'))}\n`;
    expect((await test(['usb: suspend', "output: '01'"], { head })).stderr).toContain(
      'a.test.yaml:6:9: error: expected the host to be ready, but the bus is suspended',
    );
  });

  it.each(['pin: { P50: low }', 'duty: { P50: 0% }'])(
    'cannot expect %s where the package lacks it',
    async (field) => {
      expect(await test([`expect: { ${field} }`], { head: 'board: { package: pin20 }\n' })).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('the pin20 package has no P50'),
      });
    },
  );

  it('can expect a warning that the wiring alone raises', async () => {
    const sources = [0, 3].map((volts) => `{ type: voltage, pin: P60, volts: ${volts} }`);
    const head = `board: { parts: [${sources.join(', ')}] }\n`;
    expect((await test(['expect: { warning: pin-contention }'], { head })).status).toBe(0);
  });

  it('fails on a warning, unless it expects or allows it', async () => {
    const head = 'board: {}\n';
    expect(await test(['wait: 1ms'], { head })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/main\.asm:6:9: note: at 1 µs: P60/),
    });
    expect((await test(['expect: { warning: floating-input }'], { head })).status).toBe(0);
    expect((await test(['wait: 1ms'], { head, name: 'x\n    allow: [floating-input]' })).status).toBe(0);
  });

  it.each([
    ['pres: go', "a.test.yaml:4:9: error: unknown field 'pres'", "did you mean 'press'?"],
    ['expect: { txt: a }', "unknown field 'txt'", "did you mean 'text'?"],
    ['expect: { within: 1ms }', 'nothing is expected here', ''],
    ['expect: { value: { A: {} } }', 'give `min`, `max` or both', ''],
    ['expect: { value: { A: { min: 2, max: 1 } } }', '`min` is above `max`', ''],
    ['expect: { value: { A: 0 }, over: 1s }', '`over` is only for', ''],
    ['expect: { reports: { max: 1 }, within: 1s }', 'true at once', 'use `for`'],
    ['expect: { ps2: [], within: 1s }', 'true at once', 'use `for`'],
    ['{ press: go, wait: 1ms }', 'a step does one thing', ''],
    ['wait: 10', "'10' is no duration", ''],
    ['type: 007', 'put it in quotes', ''],
    ['press: goo', "a.test.yaml:4:9: error: the board has no key or button 'goo'", "did you mean 'go'?"],
    ['expect: { value: { preses: 1 } }', "'preses' is no register", "did you mean 'presses'?"],
    ['expect: { reports: 0 }', 'needs a board with a usb-host', ''],
    ['set: { go: 1 }', "'go' has no action 'set'", ''],
  ])('is unusable with %s', async (step, message, hint) => {
    const { status, stderr } = await test([step]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(stderr).toContain(hint);
  });
});

describe('with several scenarios', () => {
  const scenarios = `firmware: ${JSON.stringify(join(ROOT, 'examples/keyboard/main.asm'))}
scenarios:
  - { name: Starts, steps: [{ wait: 200ms }] }
  - { name: starts and fails, steps: [{ wait: ready }, { tap: A }, { expect: { text: b, for: 1ms } }] }
  - { name: other, steps: [{ wait: 1ms }] }
`;
  const run = async (args: string[]) => {
    const cwd = scratch({ 'a.test.yaml': scenarios });
    return { ...(await command(args, { cwd })), read: (file: string) => readFileSync(join(cwd, file)) };
  };

  it('--name runs those that contain the text', async () => {
    expect((await run(['test', '--name', 'START'])).stdout).toContain('1 passed, 1 failed');
  });

  it('traces the one of that whole name as `em78 run` does', async () => {
    const flags = ['--vcd', 'v', '--pcap', 'p', '--log', 'usb'];
    const tested = await run(['test', '--name', 'starts', ...flags]);
    const plain = await run(['run', join(ROOT, 'examples/keyboard/main.asm'), '--for', '200ms', ...flags]);
    expect([tested.status, tested.stdout]).toEqual([0, expect.stringContaining('GET_DESCRIPTOR device')]);
    expect(tested.read('p').equals(plain.read('p'))).toBe(true);
    // A run lets its last instruction end, so the closing time differs.
    const [edges, expected] = [tested, plain].map(({ read }) => String(read('v')).replace(/#\d+\n$/, ''));
    expect(edges).toBe(expected);
  });

  it('traces one that fails', async () => {
    const result = await run(['test', '--name', 'fails', '--vcd', 'v']);
    expect([result.status, String(result.read('v'))]).toEqual([
      1,
      expect.stringContaining('$enddefinitions'),
    ]);
  });

  it('debugs one from power-on, with its actions, up to where it fails', () => {
    const commands =
      'print time\nbreak key_changed\ncontinue\nprint key\ndelete\ncontinue\nreverse-continue\n';
    const cwd = scratch({ 'a.test.yaml': scenarios });
    const { status, stdout, stderr } = em78(['debug', 'a.test.yaml', '--name', 'fails'], {
      cwd,
      input: commands,
    });
    expect([status, stderr]).toEqual([0, expect.stringContaining('expected the text "b"')]);
    // The key A has the usage 4.
    expect(stdout).toMatch(
      /fails at (.*?);[^]*time = 0[^]*key = 0x04[^]*scenario ends here[^]* at \1[^]*start of the history/,
    );
  });

  it.each([
    ['test --name othre', "no scenario has 'othre' in its name"],
    ['test --vcd v', '--vcd takes one scenario, but there are 3'],
    ['test --name start --pcap p', '--pcap takes one scenario, but there are 2'],
    ['test --name other --vcd a.test.yaml', 'it is also an input'],
    ['debug a.test.yaml', "choose with --name from 'Starts', 'starts and fails', 'other'"],
    ['debug main.asm --name other', 'this is no *.test.yaml file'],
  ])('refuses %s', async (line, message) => {
    expect(await run(line.split(' '))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

it('writes JUnit XML in which names stay text', async () => {
  const xml = (
    await test(['expect: { value: { A: 1 }, within: 1ms }'], {
      flags: ['--junit', 'j.xml'],
      name: '"<a> & \\"b\\" \\x01"',
    })
  ).read('j.xml');
  expect(xml).toContain('<testsuites name="em78" tests="1" failures="1"');
  // What junit-10.xsd requires of a suite.
  expect(xml).toMatch(/<testsuite name="[^"]+" tests="1" failures="1" errors="0" time="\d+\.\d+">/);
  expect(xml).toContain('name="&#60;a&#62; &#38; &#34;b&#34; \ufffd"');
  expect(xml).toContain('<failure type="unmet-expectation" message="expected A to be 1');
});

it('counts firmware that does not assemble as failed, in the JUnit file too', async () => {
  const result = await test(['wait: 1ms'], {
    flags: ['--junit', 'j.xml'],
    files: { 'main.asm': 'MVO A,@1' },
  });
  expect([result.status, result.read('j.xml')]).toEqual([1, expect.stringContaining('main.asm:1:1')]);
});

it.each(['board.yaml', 'more.inc'])('does not write its results over %s', async (input) => {
  const files = { 'main.asm': `${FIRMWARE} INCLUDE "more.inc"\n`, 'more.inc': '; more' };
  const result = await test(['wait: 1ms'], { flags: ['--junit', input], files });
  expect([result.status, result.stderr]).toEqual([2, expect.stringContaining('it is also an input')]);
  expect(result.read(input)).not.toContain('<testsuites');
});

it('reaches its verdict although the pipe is closed', async () => {
  const scenarios = 'scenarios: [{ name: slow, steps: [{ expect: { value: { A: 1 }, within: 5s } }] }]';
  const cwd = scratch({ 'main.asm': FIRMWARE, 'board.yaml': BOARD, 'a.test.yaml': scenarios });
  const child = spawn(process.execPath, [CLI, 'test', '--junit', 'j.xml'], { cwd });
  child.stdout.destroy();
  child.stderr.destroy();
  expect((await once(child, 'close'))[0]).toBe(1);
  expect(readFileSync(join(cwd, 'j.xml'), 'utf8')).toContain('failures="1"');
});

it('writes line and branch coverage as LCOV', async () => {
  const lines = (await test(['wait: 1ms'], { flags: ['--coverage', 'c.info'] })).read('c.info').split('\n');
  const counts = [1, 1, 1, 1, 1, 0, 0, 0, 0, 0].map((count, index) => `DA:${3 + index},${count}`);
  expect(lines).toEqual([
    'SF:main.asm',
    'BRDA:6,0,0,1',
    'BRDA:6,0,1,0',
    'BRF:2',
    'BRH:1',
    ...counts,
    'LF:10',
    'LH:5',
    'end_of_record',
    '',
  ]);
});

it('takes finding no scenario for an error', async () => {
  expect(await command(['test', scratch()])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no *.test.yaml'),
  });
  expect((await command(['test', scratch({ 'a.test.yaml': 'scenarios: []' })])).status).toBe(2);
});

describe('em78 init', () => {
  it.each(EXAMPLES)('makes a %s project that stands alone', async (template) => {
    const cwd = scratch({
      'my project/new.test.yaml': 'scenarios: [{ name: my own, steps: [{ wait: ready }] }]',
    });
    expect((await command(['init', template, 'my project'], { cwd })).status).toBe(0);
    // This reads every scenario file. With the example's ROM, board and scenarios, running them all would add nothing.
    expect(await command(['test', 'my project', '--name', 'my own'], { cwd })).toMatchObject({
      status: 0,
      stderr: '',
    });
    const [copy, example] = [join(cwd, 'my project'), join(ROOT, 'examples', template)];
    const rom = (folder: string) => loadFirmware(join(folder, 'main.asm'), {}).image;
    expect([rom(copy).words, rom(copy).options]).toEqual([rom(example).words, rom(example).options]);
    const names = readdirSync(example, { recursive: true, encoding: 'utf8' });
    for (const name of names.filter((each) => each.includes('.'))) {
      const [text, original] = [copy, example].map((folder) => readFileSync(join(folder, name), 'utf8'));
      expect(text).toBe(original.replace(/\.\.\/(?=common)|\.\.\/\.\.\/(?=schemas)/g, ''));
    }
  });

  it('writes nothing if one file is in the way', async () => {
    const cwd = scratch({ 'common/usb.inc': 'mine' });
    expect(await command(['init', 'joystick', '.'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('usb.inc: error: this file exists'),
    });
    expect(readdirSync(cwd, { recursive: true })).toEqual(['common', join('common', 'usb.inc')]);
  });
});

it("takes a file's own board, includes, symbols and options, and lets flags win", async () => {
  const files = {
    'main.asm': 'INCLUDE "n.inc"',
    'lib/n.inc': 'MOV A,@N\nJMP $',
    'other.yaml': 'parts: [{ type: supply, volts: 4 }]',
  };
  const head = 'board: other.yaml\ninclude: [lib]\ndefine: { N: 7 }\noptions: { frequency: 12 }\n';
  const steps = [
    'wait: 1ms',
    'expect: { value: { A: 7, cycles: { min: 5999 } }, part: { supply: { volts: 4 } }, within: 0ms }',
  ];
  expect(await test(steps, { files, head })).toMatchObject({ status: 0, stderr: '' });
  expect((await test(steps, { files, head, flags: ['-D', 'N=8'] })).stderr).toContain('but it is 8');
});

it('runs files in the order of their names, but none in hidden folders, and says when there is nothing to log', async () => {
  const scenarios = 'scenarios: [{ name: it, steps: [{ wait: 0ms }] }]';
  const files = Object.fromEntries(['c', 'b', '.old/d'].map((name) => [`${name}.test.yaml`, scenarios]));
  const { stdout } = await test(['wait: 0ms'], { files, flags: ['--log', 'ps2'] });
  expect(stdout.match(/^.*\.test\.yaml$/gm)).toEqual(['a.test.yaml', 'b.test.yaml', 'c.test.yaml']);
  expect(stdout).toContain('nothing to log: the next scenario has no ps2-host');
});

it('points at an option that only other chips take', async () => {
  const { status, stderr } = await test(['wait: 0ms'], { head: 'options: { clocks: 2 }\n' });
  expect([status, stderr]).toEqual([
    2,
    expect.stringContaining('a.test.yaml:1:12: error: unknown code option'),
  ]);
});

it('warns of a second document in a scenario or a board file', async () => {
  const scenarios = 'scenarios: [{ name: it, steps: [{ wait: 0ms }] }]\n';
  const files = {
    'b.test.yaml': `board: b.yaml\n${scenarios}---\n${scenarios}`,
    'b.yaml': 'seed: 1\n---\nparts: []',
  };
  const { stderr } = await test(['wait: 0ms'], { files });
  expect(stderr.match(/^\S+(?= warning: a second YAML)/gm)).toEqual(['b.test.yaml:3:1:', 'b.yaml:2:1:']);
});
