import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import type { EngineName } from '../src/sim/engine.js';
import { measureHistory } from './debugger.js';
import { expectThat, KEYBOARD, MEASURES } from './measures.js';
import { SLAVE, sourceOf } from './run-em78.js';
import { WORKLOADS } from './workloads.js';

type Measures = typeof MEASURES;
type Row = [measure: string, result: string];

const CLI = 'dist/cli/em78.js';
const TRIES = 5;
/** With the usual resonator of 6 MHz. */
const CYCLES_PER_SECOND = 3e6;
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

function node(args: string[], input?: string): { output: string; lastLine: string; milliseconds: number } {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    input,
  });
  expectThat(status === 0, `success, not:\n${stderr}`);
  return {
    output: stdout,
    lastLine: stdout.trim().split('\n').at(-1) ?? '',
    milliseconds: performance.now() - start,
  };
}

function measure<Name extends keyof Measures>(
  name: Name,
  ...args: Parameters<Measures[Name]>
): Awaited<ReturnType<Measures[Name]>> {
  return JSON.parse(node([process.argv[1], '--measure', name, JSON.stringify(args)]).lastLine);
}

/** Takes the times in turn, several times, and gives the least of each: noise only ever slows things down. */
function best(...measurements: (() => number)[]): number[] {
  const tries = Array.from({ length: TRIES }, () => measurements.map((take) => take()));
  return measurements.map((_, index) => Math.min(...tries.map((values) => values[index])));
}

/** The milliseconds of whole commands, less those of a Node that does nothing. Each must print what it is to show. */
function commands(...lines: { args: string[]; shows: RegExp; input?: string }[]): number[] {
  const [bare, ...times] = best(
    () => node(['-e', '']).milliseconds,
    ...lines.map(({ args, shows, input }) => () => {
      const { output, milliseconds } = node([CLI, ...args], input);
      expectThat(shows.test(output), `${shows} from ${args[0]}, not:\n${output}`);
      return milliseconds;
    }),
  );
  return times.map((time) => time - bare);
}

/** Both do the same rounds: as many as take this chip about so many seconds. */
function versusAvr8js(
  title: string,
  name: keyof typeof WORKLOADS,
  seconds: number,
  engine: EngineName = 'compiled',
): Row {
  const rounds = Math.round((seconds * CYCLES_PER_SECOND) / WORKLOADS[name].cyclesPerRound);
  const cycles = [0, 0];
  const [theirs, ours] = best(
    ...(['avr8js', engine] as const).map((runner, index) => () => {
      const timing = measure('work', name, runner, rounds);
      cycles[index] = timing.cycles;
      return timing.milliseconds;
    }),
  );
  const ratio = theirs / ours;
  const perCycle = `${((ratio * cycles[1]) / cycles[0]).toFixed(1)}× for each cycle`;
  const times = `${ours.toFixed(0)} against ${theirs.toFixed(0)} ms`;
  return [
    `${title}, ${(cycles[1] / 1e6).toFixed(0)} million cycles`,
    `${ratio.toFixed(1)}× avr8js (${times}; ${perCycle})`,
  ];
}

const GROUPS: Record<string, (folder: string) => Iterable<Row> | AsyncIterable<Row>> = {
  *commands(folder) {
    const [source, image] = [join(folder, 'spi.asm'), join(folder, 'keyboard.cds')];
    writeFileSync(source, sourceOf(WORKLOADS.spi, 2 ** 24));
    writeFileSync(join(folder, 'board.yaml'), JSON.stringify({ parts: [SLAVE] }));
    node([CLI, 'asm', KEYBOARD, '-o', image]);
    const shows = /Warnings +none/;
    const [start, test] = commands(
      { args: ['run', image, '--for', '1ms'], shows: /Ran +1 ms/ },
      { args: ['test', 'examples'], shows: / 0 failed/ },
    );
    yield ['em78 run of an image for 1 ms', `${start.toFixed(0)} ms`];
    yield ['em78 test examples', `${test.toFixed(0)} ms`];
    for (const [title, firmware] of [
      ['the keyboard', KEYBOARD],
      ['the SPI workload', source],
    ]) {
      const lengths = [1, 10, 60, 600];
      const times = commands(
        ...lengths.map((seconds) => ({ args: ['run', firmware, '--for', `${seconds}s`], shows })),
      );
      for (const [index, seconds] of lengths.entries()) {
        const speed = `${((1000 * seconds) / times[index]).toFixed(0)}× real time`;
        yield [`em78 run of ${title} for ${seconds} s`, `${times[index].toFixed(0)} ms, ${speed}`];
      }
    }
  },

  *spi() {
    for (const seconds of [1, 10, 100]) yield versusAvr8js('SPI to a slave', 'spi', seconds);
  },

  *crc() {
    for (const seconds of [1, 10, 100 / 3, 1000 / 3]) yield versusAvr8js('CRC-8', 'crc', seconds);
    yield versusAvr8js('CRC-8 on the interpreter', 'crc', 100 / 3, 'interpreter');
  },

  tables: () => [versusAvr8js('Table look-ups', 'tables', 100 / 3)],
  ports: () => [versusAvr8js('Pins that nobody listens to', 'ports', 100 / 3)],

  *debugging() {
    const debug = (...lines: string[]): { args: string[]; input: string } => ({
      args: ['debug', KEYBOARD],
      input: lines.join('\n'),
    });
    const watching = ['break 0 if time > 0', 'watch column if column == 200', 'continue 120s'];
    const [run, free, watched, searched, byAddress] = commands(
      { args: ['run', KEYBOARD, '--for', '120s'], shows: /Ran +120 s/ },
      { ...debug('continue 120s'), shows: /120 s/ },
      { ...debug(...watching), shows: /120 s/ },
      { ...debug(...watching, 'who hid_protocol'), shows: /was written/ },
      { ...debug(...watching, 'who [0:0x2C]'), shows: /was written/ },
    );
    const times = (time: number, other: number): string => `${(time / other).toFixed(2)}× as long`;
    yield [
      'Two minutes of the keyboard in the debugger',
      `${free.toFixed(0)} ms, ${times(free, run)} as em78 run`,
    ];
    yield ['With a breakpoint and a conditional watchpoint', `${times(watched, free)} as without`];
    yield ['And then `who` for a write at the start', `${times(searched, free)} as without`];
    yield ['The same, by its address', `${times(byAddress, free)} as without`];
  },

  async *history() {
    const { stepBackWorst, megabytes } = await measureHistory();
    yield ['A step back after ten minutes', `${stepBackWorst.toFixed(0)} ms at worst`];
    yield ['The history of those minutes', `${megabytes.toFixed(0)} MB`];
  },

  *typing() {
    const [slowness] = best(() => 1 / measure('typing', 120));
    yield ['The keyboard typing for ten minutes', `${(1 / slowness).toFixed(0)}× real time`];
  },

  *sleeping() {
    yield ['An hour asleep', `${best(() => measure('sleeping'))[0].toFixed(0)} ms`];
  },

  *assembling() {
    const [cold, one, ten] = best(
      () => measure('assembling', 1, 1),
      () => measure('assembling', 1, 8),
      () => measure('assembling', 10, 4),
    );
    yield ['Assembling a full ROM with macros, first time', `${cold.toFixed(0)} ms`];
    yield ['The same again in that process', `${one.toFixed(0)} ms`];
    yield ['Ten times the source', `${(ten / one).toFixed(1)}× as long`];
  },

  *memory(folder) {
    const traces = ['--vcd', join(folder, 'trace.vcd'), '--pcap', join(folder, 'trace.pcapng')];
    for (const [title, flags] of [
      ['Peak memory', []],
      ['Peak memory, traced', traces],
    ] as const) {
      const [short, long] = ['60s', '600s'].map(
        (time) =>
          Number(node(['--import', REPORT_MEMORY, CLI, 'run', KEYBOARD, '--for', time, ...flags]).lastLine) /
          1024,
      );
      yield [title, `${short.toFixed(0)} MB for one minute, ${long.toFixed(0)} MB for ten`];
    }
  },
};

const [first, name, args] = process.argv.slice(2);
if (first === '--measure') {
  const take = MEASURES[name as keyof Measures] as (...values: unknown[]) => unknown;
  console.log(JSON.stringify(await take(...(JSON.parse(args) as unknown[]))));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'em78-bench-'));
  console.log(`Node ${process.version}, ${cpus()[0].model}, best of ${TRIES}`);
  try {
    for (const group of first ? process.argv.slice(2) : Object.keys(GROUPS)) {
      expectThat(group in GROUPS, `one of ${Object.keys(GROUPS).join(', ')}`);
      for await (const [title, result] of GROUPS[group](folder)) console.log(`${title.padEnd(52)}${result}`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
