import type { Board } from '../../src/board/board.js';
import { linesAt } from '../../src/firmware/firmware.js';
import { BYTE } from '../../src/isa/core.js';
import type { Part, Value } from '../../src/parts/part.js';
import { peekLocation } from '../../src/sim/cpu/access.js';
import { Covered } from '../../src/sim/cpu/cpu.js';
import type { PowerMode } from '../../src/sim/peripherals/power.js';
import { sourceStack } from '../../src/tools/debug/call-stack.js';
import type { DebugSession } from '../../src/tools/debug/session.js';
import type { TreeNode } from './descriptor-tree.js';
import type { HostView } from './host-view.js';
import type { Layout } from './layout.js';
import type { PinView } from './pin-meter.js';
import type { Message } from './traffic.js';

export interface FileLine {
  file: string;
  line: number;
}

export interface Status {
  isRunning: boolean;
  isBusy: boolean;
  /** By board. */
  power: PowerMode[];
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
  /** The one in focus. */
  board: number;
  pc: number;
  a: number;
  cycles: number;
  /** In the order of the register table. */
  registers: number[];
  /** By cell; null if it was never written. */
  ram: (number | null)[];
  fifos: { bytes: number[]; count: number; pointer: number }[];
  /** Calls and macro expansions, innermost first. */
  stack: { name: string; isMacro: boolean; address: number; place?: FileLine }[];
}

/** `partly`: a skip went only one way, or only some of the line's words ran. */
export type LineCoverage = Record<string, Record<number, 'ran' | 'partly' | 'never'>>;

/** Everything that the page shows of the machine. Each part is sent only when it has changed. */
export interface View {
  /** The main board, and then its peers. */
  layouts: Layout[];
  status: Status;
  clock: Clock;
  cpu: CpuView;
  /** At the stop before this one, or a moment ago while it runs. */
  cpuBefore: CpuView;
  /** By board. */
  pins: PinView[][];
  /** By the part's name, with its board's prefix. */
  readings: Record<string, Record<string, Value>>;
  host: HostView | null;
  descriptors: TreeNode[];
  /** The latest, and a few that lie ahead. */
  traffic: { messages: Message[]; past: number };
  /** In a system, each says its board. */
  warnings: {
    board?: string;
    code: string;
    message: string;
    time: number;
    count: number;
    place?: FileLine;
  }[];
  breakpoints: { id: number; board?: string; text: string; fault?: string; ignores: number }[];
  /** What log points have said since the last frame. `count` tells equal lines apart. */
  logged: { count: number; lines: string[] };
  coverage: LineCoverage;
}

/** How much of what a uart has received is shown. */
const TERMINAL_BYTES = 2000;

export function warningsOf(session: DebugSession): View['warnings'] {
  const { boards } = session.main;
  return boards.flatMap((board) =>
    board.circuit.warnings.entries.map(({ pc, ...warning }) => {
      const place = session.linesOf(board).statementAt(pc)?.place;
      return {
        ...warning,
        board: boards.length > 1 ? board.name : undefined,
        place: place && { file: place.file, line: place.line },
      };
    }),
  );
}

export function cpuView(session: DebugSession): CpuView {
  const { board } = session;
  const { cpu, own } = board.chip;
  const stack = sourceStack(session).map(({ place, ...frame }) => ({
    ...frame,
    place: place && { file: place.file, line: place.line },
  }));
  return {
    board: board.boards.indexOf(board),
    pc: cpu.state.pc,
    a: cpu.state.a & BYTE,
    cycles: cpu.clock.cycles,
    registers: board.device.registers.map(({ location }) => peekLocation(cpu, location)),
    ram: Array.from(cpu.ram, (cell) => (cell > BYTE ? null : cell)),
    fifos: structuredClone([...(own.usb?.buffers ?? [])]),
    stack,
  };
}

export function cpuViews(session: DebugSession): CpuView[] {
  return session.main.boards.map((board) => session.withFocus(board, () => cpuView(session)));
}

export function readingsOf({ boards }: Board): View['readings'] {
  const read = ({ readings = {} }: Part, type: string): Record<string, Value> => {
    if (type.endsWith('-host')) return {};
    if (type === 'uart')
      return { bytes: (readings.bytes() as number[]).slice(-TERMINAL_BYTES), busy: readings.busy() };
    return Object.fromEntries(Object.entries(readings).map(([name, reading]) => [name, reading()]));
  };
  return Object.fromEntries(
    boards.flatMap(({ config, parts, prefix }) =>
      config.parts.map(({ name, kind }) => [prefix + name, read(parts.get(name) as Part, kind.type)]),
    ),
  );
}

export function coverageOf(board: Board): LineCoverage {
  const { coverage, program } = board.chip.cpu;
  const files = new Map<string, LineCoverage[string]>();
  board.firmware.sourceMap?.origins.forEach((origin, address) => {
    if (!origin) return;
    const isWhole = !program[address].skips || coverage[address] === (Covered.ran | Covered.skipped);
    const state = coverage[address] === 0 ? 'never' : isWhole ? 'ran' : 'partly';
    for (const { file, line } of linesAt(board.firmware, address)) {
      const states = files.get(file) ?? {};
      files.set(file, states);
      states[line] = (states[line] ?? state) === state ? state : 'partly';
    }
  });
  return Object.fromEntries(files);
}
