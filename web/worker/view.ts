import type { Board } from '../../src/board/board.js';
import { BYTE } from '../../src/isa/core-registers.js';
import { Covered } from '../../src/chip/cpu/cpu.js';
import type { PowerMode } from '../../src/chip/peripherals/power.js';
import { callStack, routineName } from '../../src/debug/call-stack.js';
import type { Session } from '../../src/debug/session.js';
import { peekSpot, spotOf } from '../../src/debug/spot.js';
import { CELLS } from '../../src/isa/memory.js';
import { REGISTERS } from '../../src/isa/registers.js';
import type { Value } from '../../src/parts/part.js';
import type { TreeNode } from './descriptor-tree.js';
import type { HostView } from './host-view.js';
import type { Layout } from './layout.js';
import type { PinView } from './pin-meter.js';
import type { Message } from './traffic.js';

export interface Line {
  file: string;
  line: number;
}

export interface Status {
  isRunning: boolean;
  isBusy: boolean;
  power: PowerMode;
  /** Why it stopped, if that is worth saying. */
  cause: string;
  /** Goes up with each stop, so that the page knows when to show the line. */
  stops: number;
}

export interface Clock {
  now: number;
  start: number;
  end: number;
  /** Simulated time over wall time, lately. */
  speed: number;
}

export interface CpuView {
  pc: number;
  a: number;
  cycles: number;
  /** In the order of the register table. */
  registers: number[];
  /** By cell; null if it was never written. */
  ram: (number | null)[];
  fifos: { bytes: number[]; count: number; pointer: number }[];
  /** Calls and macro expansions, innermost first. */
  stack: { name: string; isMacro: boolean; address: number; place?: Line }[];
}

/** `partly`: a skip went only one way, or only some of the line's words ran. */
export type Coverage = Record<string, Record<number, 'ran' | 'partly' | 'never'>>;

/** Everything that the page shows of the machine. Each part is sent only when it has changed. */
export interface View {
  layout: Layout;

  status: Status;
  clock: Clock;
  cpu: CpuView;
  /** At the stop before this one, or a moment ago while it runs. */
  cpuBefore: CpuView;
  pins: PinView[];
  readings: Record<string, Record<string, Value>>;
  host: HostView | null;
  descriptors: TreeNode[];
  /** The latest, and a few that lie ahead. */
  traffic: { messages: Message[]; past: number };
  warnings: { code: string; message: string; time: number; count: number; place?: Line }[];
  breakpoints: { id: number; text: string; enabled: boolean; place?: Line }[];
  coverage: Coverage;
}

export function lineAt({ lines }: Session, address: number): Line | undefined {
  const place = lines.statementAt(address)?.place;
  return place && { file: place.file, line: place.line };
}

export function cpuView(session: Session): CpuView {
  const { board, lines } = session;
  const { cpu, usb } = board.chip;
  const stack = callStack(board).flatMap(({ address, entry }) => {
    const macros = lines.statementAt(address)?.within ?? [];
    const places = [lineAt(session, address), ...macros.map(({ call: { file, line } }) => ({ file, line }))];
    const names = [...macros.map(({ macro }) => macro), routineName(board.firmware, entry)];
    return names.map((name, index) => ({
      name,
      isMacro: index < macros.length,
      address,
      place: places[index],
    }));
  });
  return {
    pc: cpu.state.pc,
    a: cpu.state.a & BYTE,
    cycles: cpu.clock.cycles,
    registers: REGISTERS.map((register) => peekSpot(cpu, spotOf(register))),
    ram: Array.from({ length: CELLS }, (_, cell) => (cpu.ram[cell] > BYTE ? null : cpu.ram[cell])),
    fifos: structuredClone(usb.fifos.state.fifos),
    stack,
  };
}

export function readingsOf({ parts, host }: Board): View['readings'] {
  const read = (readings: Record<string, () => Value>): Record<string, Value> =>
    Object.fromEntries(Object.entries(readings).map(([name, reading]) => [name, reading()]));
  return Object.fromEntries(
    [...parts].map(([name, part]) => [name, part === host ? {} : read(part.readings ?? {})]),
  );
}

export function coverageOf({ board, lines }: Session): Coverage {
  const { coverage, program } = board.chip.cpu;
  const files = new Map<string, Coverage[string]>();
  board.firmware.sourceMap?.origins.forEach((origin, address) => {
    if (!origin) return;
    const isWhole = !program[address].skips || coverage[address] === (Covered.ran | Covered.skipped);
    const state = coverage[address] === 0 ? 'never' : isWhole ? 'ran' : 'partly';
    for (const { file, line } of [origin.place, ...lines.expansionsAt(address).map(({ call }) => call)]) {
      const states = files.get(file) ?? {};
      files.set(file, states);
      states[line] = (states[line] ?? state) === state ? state : 'partly';
    }
  });
  return Object.fromEntries(files);
}
