import { plainData } from '../../src/base/data-file.js';
import { formatDiagnostic } from '../../src/base/format.js';
import { Board } from '../../src/board/board.js';
import { parseBoard } from '../../src/board/board-config.js';
import { EM78P510N, EM78P520N } from '../../src/devices/em78p5x0n/description.js';
import { assemble } from '../../src/firmware/asm/assemble.js';
import type { CodeOptions } from '../../src/isa/options.js';
import { parsePin } from '../../src/isa/pins.js';
import { peekLocation } from '../../src/sim/cpu/access.js';
import type { EngineName } from '../../src/sim/engine.js';
import { ticks } from './board.js';

/** In ticks, with the default crystal of 8 MHz. */
export const CYCLE = 24;
export const SUB_PERIOD = 96e6 / 32_768;

interface Setup {
  parts?: object[];
  board?: object;
  options?: CodeOptions;
  engine?: EngineName;
  isP510?: boolean;
}

/** Lines are separated by newlines or ` | `, and `NAME=value` stores a value in a register of any bank. */
export function p520Firmware(source: string, options: CodeOptions = {}, isP510 = false) {
  const device = isP510 ? EM78P510N : EM78P520N;
  const lines = source.replaceAll(' | ', '\n').replace(/\b(\w+)=(\w+)/g, (_, name, value) => {
    const { bank = 0 } = EM78P520N.registers.find((each) => each.name === name) ?? {};
    return `BANK ${bank}\nMOV A,@${value}\nMOV ${name},A`;
  });
  const assembly = assemble(`INCLUDE "${device.name.toLowerCase()}.inc"\n${lines}\nthe_end: JMP the_end\n`, {
    device,
  });
  if (!assembly.ok) throw new Error(assembly.diagnostics.map(formatDiagnostic).join('\n'));
  Object.assign(assembly.image.options, options);
  return assembly;
}

/** An EM78P520N with short ways to run it and to look at it. */
export class P520 extends Board {
  private readonly drivers = new Map(
    this.device.pins.map((pin) => [pin, this.circuit.nets.driver(`test ${pin}`, pin)]),
  );

  constructor(source: string, { parts = [], board = {}, options, engine, isP510 }: Setup = {}) {
    super(p520Firmware(source, options, isP510), parseBoard(plainData({ ...board, parts })), engine);
  }

  wait(duration: string | number) {
    this.runFor(typeof duration === 'string' ? ticks(duration) : Math.round(duration));
    return this;
  }

  /** Drives a pin from outside. */
  set(name: string, volts: number) {
    this.drivers.get(parsePin(name)!)!.set(volts, 0);
    return this;
  }

  volts(name: string) {
    return this.circuit.nets.volts(parsePin(name)!);
  }

  /** A register or a field by its name, or RAM below 0x20. */
  get(name: string | number) {
    if (typeof name === 'number') return this.chip.cpu.peek(name);
    const all = this.device.registers.flatMap((register) => [register, ...register.fields]);
    const { location, mask } = all.find((each) => each.name === name)!;
    return (peekLocation(this.chip.cpu, location) & mask) / (mask & -mask);
  }

  get warnings() {
    return this.circuit.warnings.entries.map(({ code }) => code);
  }

  /** Collects the times and new levels of a pin from now on. */
  edgesOf(name: string) {
    const edges: [time: number, level: number][] = [];
    this.circuit.nets.watch([parsePin(name)!], (_, high) => edges.push([this.now, Number(high)]));
    return edges;
  }

  /** The times between a pin's edges during a wait. */
  gapsOf(name: string, duration: string) {
    const edges = this.edgesOf(name);
    this.wait(duration);
    return edges.slice(1).map(([time], index) => time - edges[index][0]);
  }
}
