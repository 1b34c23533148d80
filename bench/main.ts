import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { measureDebugger } from './debugger.js';
import { expectThat, KEYBOARD, MEASURES } from './measures.js';
import type { WORKLOADS } from './workloads.js';

type Measures = typeof MEASURES;
type Row = [measure: string, result: string, target: string, met: boolean];

const CLI = 'dist/cli/em78.js';
const TRIES = 3;
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

function node(...args: string[]): { lastLine: string; milliseconds: number } {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  expectThat(status === 0, `success, not:\n${stderr}`);
  return { lastLine: stdout.trim().split('\n').at(-1) ?? '', milliseconds: performance.now() - start };
}

function measure<Name extends keyof Measures>(name: Name, ...args: Parameters<Measures[Name]>): number {
  return Number(node(process.argv[1], '--measure', name, JSON.stringify(args)).lastLine);
}

/** Takes the measurements in turn, several times, and gives the best of each: noise only ever slows things down. */
function best(pick: (...values: number[]) => number, ...measurements: (() => number)[]): number[] {
  const tries = Array.from({ length: TRIES }, () => measurements.map((take) => take()));
  return measurements.map((_, index) => pick(...tries.map((values) => values[index])));
}

function* versusAvr8js(
  title: string,
  name: keyof typeof WORKLOADS,
  rounds: number,
  targets: number[],
): Generator<Row> {
  const runs = [
    ['compiled', 16],
    ['interpreter', 4],
  ] as const;
  const [theirs, ...ours] = best(
    Math.max,
    () => measure('speed', name, 'avr8js', rounds),
    ...targets.map((_, index) => () => measure('speed', name, runs[index][0], rounds * runs[index][1])),
  );
  for (const [index, speed] of ours.entries()) {
    const result = `${(speed / theirs).toFixed(1)}× avr8js (${speed.toFixed(0)} against ${theirs.toFixed(0)} million/s)`;
    yield [`${title}, ${runs[index][0]}`, result, `${targets[index]}×`, speed / theirs >= targets[index]];
  }
}

const GROUPS: Record<string, (folder: string) => Iterable<Row>> = {
  crc: () => versusAvr8js('CRC-8 under a timer interrupt', 'crc', 40_960, [10, 3]),
  tables: () => versusAvr8js('Table lookups with calls', 'tables', 51_200, [5]),
  ports: () => versusAvr8js('Bit-banged port I/O', 'ports', 12_800, [5]),

  *typing() {
    const [long, short] = best(
      Math.max,
      () => measure('typing', 120),
      () => measure('typing', 12),
    );
    yield ['The keyboard typing for ten minutes', `${long.toFixed(0)}× real time`, '200×', long >= 200];
    yield ['The same for one minute', `${short.toFixed(0)}× real time`, '', true];
  },

  *sleeping() {
    const [milliseconds] = best(Math.min, () => measure('sleeping'));
    yield ['An hour asleep', `${milliseconds.toFixed(0)} ms`, '50 ms', milliseconds < 50];
  },

  *starting(folder) {
    const image = join(folder, 'keyboard.cds');
    node(CLI, 'asm', KEYBOARD, '-o', image);
    const [bare, ours] = best(
      Math.min,
      () => node('-e', '').milliseconds,
      () => node(CLI, 'run', image, '--for', '1ms').milliseconds,
    );
    yield [
      'em78 run of an image for 1 ms',
      `${(ours - bare).toFixed(0)} ms more than bare node`,
      '150 ms',
      ours - bare < 150,
    ];
  },

  *assembling() {
    const [cold, one, ten] = best(
      Math.min,
      () => measure('assembling', 1, 1),
      () => measure('assembling', 1, 8),
      () => measure('assembling', 10, 4),
    );
    yield ['Assembling a full ROM with macros, first time', `${cold.toFixed(0)} ms`, '200 ms', cold < 200];
    yield ['The same again in that process', `${one.toFixed(0)} ms`, '200 ms', one < 200];
    yield ['Ten times the source', `${(ten / one).toFixed(1)}× as long`, 'about 10×', ten / one < 13];
  },

  *debugging() {
    const { stepBackWorst, historyMegabytes } = measureDebugger();
    yield [
      'A step back after ten minutes',
      `${stepBackWorst.toFixed(0)} ms at worst`,
      '50 ms',
      stepBackWorst < 50,
    ];
    yield [
      'The history of those minutes',
      `${historyMegabytes.toFixed(0)} MB`,
      '200 MB',
      historyMegabytes < 200,
    ];
  },

  *memory(folder) {
    const traces = ['--vcd', join(folder, 'trace.vcd'), '--pcap', join(folder, 'trace.pcapng')];
    for (const [title, flags] of [
      ['Peak memory', []],
      ['Peak memory, traced', traces],
    ] as const) {
      const [short, long] = ['60s', '600s'].map(
        (time) =>
          Number(node('--import', REPORT_MEMORY, CLI, 'run', KEYBOARD, '--for', time, ...flags).lastLine) /
          1024,
      );
      const result = `${short.toFixed(0)} MB for one minute, ${long.toFixed(0)} MB for ten`;
      yield [title, result, '150 MB, flat', long < 150 && long < 1.2 * short];
    }
  },
};

const [first, name, args] = process.argv.slice(2);
if (first === '--measure') {
  const take = MEASURES[name as keyof Measures] as (...values: unknown[]) => number | Promise<number>;
  console.log(await take(...(JSON.parse(args) as unknown[])));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'em78-bench-'));
  console.log(`Node ${process.version}, ${cpus()[0].model}, best of ${TRIES}`);
  try {
    for (const group of first ? process.argv.slice(2) : Object.keys(GROUPS)) {
      expectThat(group in GROUPS, `one of ${Object.keys(GROUPS).join(', ')}`);
      for (const [title, result, target, met] of GROUPS[group](folder)) {
        console.log(
          `${title.padEnd(47)}${result.padEnd(48)}${target && `target ${target}`}${met ? '' : '  MISSED'}`,
        );
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
