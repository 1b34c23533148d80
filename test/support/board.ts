import { join } from 'node:path';
import { plainData } from '../../src/base/data-file.js';
import { formatDiagnostic } from '../../src/base/format.js';
import { parseDuration } from '../../src/base/time.js';
import { Board } from '../../src/board/board.js';
import { parseBoard } from '../../src/board/board-config.js';
import { BoardReader } from '../../src/board/board-reader.js';
import { cellOf } from '../../src/isa/core.js';
import type { CodeOptions } from '../../src/isa/options.js';
import { DISK } from '../../src/node/files.js';
import { loadFirmware } from '../../src/node/load-firmware.js';
import type { EngineName } from '../../src/sim/engine.js';
import { ROOT } from './cli.js';
import { assemble, pinNamed, readRegister } from './device.js';

export const ticks = (duration: string) => parseDuration(duration)!;

interface Setup {
  parts?: object[];
  board?: object;
  options?: CodeOptions;
  engine?: EngineName;
}

/** Assembles lines that are separated by newlines or by ` | `, with the header, and ends them with an endless loop. */
export function firmwareOf(source: string, options: CodeOptions = {}) {
  const lines = source.replaceAll(' | ', '\n');
  const assembly = assemble(`INCLUDE "em78m611e.inc"\n${lines}\nthe_end: JMP the_end\n`);
  if (!assembly.ok) throw new Error(assembly.diagnostics.map(formatDiagnostic).join('\n'));
  Object.assign(assembly.image.options, options);
  return assembly;
}

/** A board with short ways to run it and to look at it. */
export class Bench extends Board {
  constructor(source: string, { parts = [], board = {}, options, engine }: Setup = {}) {
    super(firmwareOf(source, options), parseBoard(plainData({ ...board, parts })), engine);
  }

  wait(duration: string) {
    this.runFor(ticks(duration));
    return this;
  }

  /** Up to this cycle since power-on. */
  toCycle(cycle: number) {
    this.runUntil(this.now + ticks('1 h'), cycle);
    return this;
  }

  get cpu() {
    return this.chip.cpu;
  }

  register(name: string) {
    return readRegister(this, name);
  }

  ram(address: number, bank = 0) {
    return this.cpu.peek(cellOf(address, bank));
  }

  override pin(name: string) {
    return Number(this.circuit.nets.isHigh(pinNamed(name)));
  }

  get warnings() {
    return this.circuit.warnings.entries.map(({ code }) => code);
  }

  /** Collects the times and new levels of a pin from now on. */
  edgesOf(name: string) {
    const edges: [time: number, level: number][] = [];
    this.circuit.nets.watch([pinNamed(name)], (_, high) => edges.push([this.now, Number(high)]));
    return edges;
  }
}

export const EXAMPLES = ['keyboard', 'keyboard-ps2', 'keyboard-mouse', 'joystick', 'receiver', 'wireless'];

export function exampleBoard(name: string, engine?: EngineName) {
  const folder = join(ROOT, 'examples', name);
  const config = new BoardReader(DISK).board(join(folder, 'board.yaml'));
  return new Board(loadFirmware(join(folder, 'main.asm'), {}), config, engine);
}
