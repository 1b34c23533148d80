import { SECOND } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { pinName } from '../../isa/pins.js';
import { type EdgeListener, watchAllEdges } from './pin-edges.js';
import type { Sink, Trace } from './trace.js';

/** Decoders treat the time scale as a sample rate: 100 ns is fine enough for USB and keeps them quick. */
export type VcdStep = '1ns' | '10ns' | '100ns';
const FIRST_CODE = 'A'.charCodeAt(0);

/** One board's variables. Changes within one step are gathered, since only the last of them counts. */
class Scope {
  /** By pin. Maps here would litter the heap. */
  readonly levels: Int8Array;
  private readonly written: Int8Array;
  private readonly codes: string[];

  constructor(
    private readonly board: Board,
    rank: number,
  ) {
    const { chip, circuit, device } = board;
    this.codes = chip.pins.map(
      (_, index) => `${String.fromCharCode(FIRST_CODE + (index < 26 ? index : index + 6))}${rank || ''}`,
    );
    this.levels = new Int8Array(device.portCount * 8).map((_, pin) => Number(circuit.nets.isHigh(pin)));
    this.written = this.levels.map(() => -1);
  }

  /** A peer's variables have its prefix too, since sigrok ignores scopes. */
  get declaration(): string {
    const { chip, prefix, name, boards } = this.board;
    const variables = chip.pins.map(
      (pin, index) => `$var wire 1 ${this.codes[index]} ${prefix}${pinName(pin)} $end\n`,
    );
    return `$scope module ${boards.length > 1 ? name : 'em78'} $end\n${variables.join('')}$upscope $end\n`;
  }

  takeChanges(): string {
    const { levels, written, codes } = this;
    const { pins } = this.board.chip;
    let changes = '';
    for (let index = 0; index < pins.length; index++) {
      const pin = pins[index];
      if (written[pin] !== levels[pin]) changes += `${levels[pin]}${codes[index]}\n`;
      written[pin] = levels[pin];
    }
    return changes;
  }
}

/**
 * A value change dump with a scope for each board, and one 1-bit variable for each pin. sigrok decodes nothing from a
 * file that has a vector.
 */
export function traceVcd(board: Board, write: Sink<string>, resolution: VcdStep = '100ns'): Trace {
  const nanoseconds = parseInt(resolution);
  const ticksPerStep = (SECOND * nanoseconds) / 1e9;
  const scopes = board.boards.map((each, rank) => new Scope(each, rank));
  const declarations = scopes.map(({ declaration }) => declaration).join('');
  write(`$version em78 $end\n$timescale ${nanoseconds} ns $end\n${declarations}$enddefinitions $end\n`);

  const stepOf = (time: number): number => Math.round(time / ticksPerStep);
  let step = stepOf(board.now);
  const flush = (): void => {
    let changes = '';
    for (const scope of scopes) changes += scope.takeChanges();
    // toFixed, because V8 keeps the strings of other conversions in a cache, and so alive.
    if (changes) write(`#${step.toFixed(0)}\n${changes}`);
  };
  const listeners = scopes.map(({ levels }): EdgeListener => (time, pin, high) => {
    if (stepOf(time) !== step) flush();
    step = stepOf(time);
    levels[pin] = Number(high);
  });
  const edges = watchAllEdges(board, listeners);
  return {
    finish() {
      edges.finish();
      flush();
      // Without a time after the last edge, decoders lose the last transfer.
      write(`#${Math.max(stepOf(board.now), step + 1)}\n`);
    },
  };
}
