import { readFileSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { complete } from '../src/base/task.js';
import { MILLISECOND, SECOND } from '../src/base/time.js';
import { readYaml } from '../src/base/yaml-file.js';
import { Board } from '../src/board/board.js';
import { parseBoard } from '../src/board/board-config.js';
import { loadFirmware } from '../src/node/load-firmware.js';
import { DebugSession } from '../src/tools/debug/session.js';

export interface DebuggerFigures {
  minutes: number;
  /** In milliseconds, over steps back from the end of the history and from moments all through it. */
  stepBackMedian: number;
  stepBackWorst: number;
  /** What the heap grew by, after garbage collection. */
  historyMegabytes: number;
  /** The wall time of the recorded run, over that of the same run without a debugger. */
  recordingCost: number;
}

const EXAMPLE = 'examples/keyboard';
const TEXT = 'The quick brown fox jumps over the lazy dog. ';
const TYPING_EVERY = 10 * SECOND;
const SAMPLES = 100;

/** The keyboard example, typing a sentence every ten seconds. Run it from the package's folder. */
export function measureDebugger(minutes = 10): DebuggerFigures {
  const duration = minutes * 60 * SECOND;
  const typing = { part: 'key-matrix', action: 'type', value: TEXT };
  const plain = keyboard();
  const plainTime = timed(() => {
    while (plain.now < duration) {
      plain.act(typing);
      plain.runFor(TYPING_EVERY);
    }
  });

  const board = keyboard();
  const before = heapBytes();
  const session = new DebugSession(board);
  const recordedTime = timed(() => {
    while (board.now < duration) {
      session.change(typing);
      complete(session.resume(board.now + TYPING_EVERY));
    }
  });
  const historyMegabytes = (heapBytes() - before) / 1e6;

  const steps = Array.from({ length: SAMPLES }, (_, index) => {
    complete(session.goTo(duration - index * (Math.floor(duration / SAMPLES) - 7 * MILLISECOND)));
    return timed(() => complete(session.stepBack('into')));
  }).sort((a, b) => a - b);
  return {
    minutes,
    stepBackMedian: steps[SAMPLES / 2],
    stepBackWorst: steps[SAMPLES - 1],
    historyMegabytes,
    recordingCost: recordedTime / plainTime,
  };
}

function keyboard(): Board {
  const config = parseBoard(readYaml(readFileSync(`${EXAMPLE}/board.yaml`, 'utf8'), 'board.yaml'));
  return new Board(loadFirmware(`${EXAMPLE}/main.asm`, {}), config);
}

function timed(work: () => void): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

function heapBytes(): number {
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
  return process.memoryUsage().heapUsed;
}
