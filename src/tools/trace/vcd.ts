import { SECOND } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { pinName } from '../../isa/pins.js';
import { watchEdges } from './pin-edges.js';
import type { Sink, Trace } from './trace.js';

/** Decoders treat the time scale as a sample rate: 100 ns is fine enough for USB and keeps them quick. */
export type VcdStep = '1ns' | '10ns' | '100ns';
const FIRST_CODE = 'A'.charCodeAt(0);

/** A value change dump with one 1-bit variable for each pin. sigrok decodes nothing from a file that has a vector. */
export function traceVcd(board: Board, write: Sink<string>, resolution: VcdStep = '100ns'): Trace {
  const nanoseconds = parseInt(resolution);
  const ticksPerStep = (SECOND * nanoseconds) / 1e9;
  const { pins } = board.chip;
  const codes = pins.map((_, index) => String.fromCharCode(FIRST_CODE + (index < 26 ? index : index + 6)));
  const variables = pins.map((pin, index) => `$var wire 1 ${codes[index]} ${pinName(pin)} $end\n`).join('');
  write(
    `$version em78 $end\n$timescale ${nanoseconds} ns $end\n$scope module em78 $end\n${variables}$upscope $end\n$enddefinitions $end\n`,
  );

  // Changes within one step are gathered, since only the last of them counts. Maps here would litter the heap.
  const levels = new Int8Array(board.device.portCount * 8).map((_, pin) =>
    Number(board.circuit.nets.isHigh(pin)),
  );
  const written = levels.map(() => -1);
  const stepOf = (time: number): number => Math.round(time / ticksPerStep);
  let step = stepOf(board.now);
  const flush = (): void => {
    let changes = '';
    for (let index = 0; index < pins.length; index++) {
      const pin = pins[index];
      if (written[pin] !== levels[pin]) changes += `${levels[pin]}${codes[index]}\n`;
      written[pin] = levels[pin];
    }
    // toFixed, because V8 keeps the strings of other conversions in a cache, and so alive.
    if (changes) write(`#${step.toFixed(0)}\n${changes}`);
  };
  const edges = watchEdges(board, (time, pin, high) => {
    if (stepOf(time) !== step) flush();
    step = stepOf(time);
    levels[pin] = Number(high);
  });
  return {
    finish() {
      edges.finish();
      flush();
      // Without a time after the last edge, decoders lose the last transfer.
      write(`#${Math.max(stepOf(board.now), step + 1)}\n`);
    },
  };
}
