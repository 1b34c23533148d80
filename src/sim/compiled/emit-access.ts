import { BANK_BYTES, COMMON_RAM, INDIRECT, isHardware, PCL, RSR, STATUS } from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import type { Cpu } from '../cpu/cpu.js';
import type { Op } from '../cpu/program.js';
import type { IoRegister } from '../io-registers.js';
import type { Ports } from '../peripherals/ports.js';
import { type Assign, statusOf, unpackFlags } from './emit-operation.js';
import { emitPortRead, emitPortWrite } from './emit-ports.js';
import { type CodePoint, directCell } from './region.js';

/** What the code for one instruction needs to know of its surroundings. */
export interface Site {
  cpu: Cpu;
  ports: Ports;
  context: CodePoint;
  locals: readonly number[];
  /** Cycles that have passed but are not yet taken from `left`. */
  owed: number;
  /** Leaves the region, for the interpreter to execute this instruction. */
  bail: string;
  /** Inside a loop that may be polling, where stores must tell whether they changed anything. */
  watchesStores: boolean;
}

export function cellVariable(cell: number, locals: readonly number[]): string {
  return locals.includes(cell) ? `r${cell}` : `ram[${cell}]`;
}

/** Brings the program counter and the time up to date for code that a peripheral runs. */
export function callOut({ context, owed }: Site, code: string): string {
  return `state.pc = ${context.pc}; clock.left = (left - ${owed}) | 0; ${code} left = (clock.left + ${owed}) | 0;`;
}

/** Where the RAM that an instruction addresses is kept, if it addresses RAM. */
function memoryOf(op: Op, { cpu, context, locals }: Site): string | undefined {
  const cell = directCell(cpu, op, context);
  if (cell !== undefined) return cellVariable(cell, locals);
  return op.operand === INDIRECT ? 'ram[cell]' : undefined;
}

/** Leaves for the interpreter, before anything has changed, if the instruction meets something unusual. */
export function emitChecks(op: Op, site: Site, isGuarded = false): string {
  const memory = op.readsRegister || op.writesRegister ? memoryOf(op, site) : undefined;
  if (!memory?.startsWith('ram')) return '';
  const locate = `cell = rsr & 63; if (cell > 31) cell += ${(site.context.bank % site.cpu.device.banks) * BANK_BYTES}; if (plain[cell] === 0) ${site.bail}`;
  // A bit test minds only its own bit.
  const marks = op.testedBit !== 0 ? `(${memory} & ${op.testedBit << 8}) !== 0` : `${memory} > 255`;
  const unwritten = op.readsRegister || isGuarded ? `if (${marks}) ${site.bail}` : '';
  return op.operand === INDIRECT ? `${locate} ${unwritten}` : unwritten;
}

/** Leaves the operand in `v`. */
export function emitRead(op: Op, site: Site): string {
  const { operand } = op;
  if (op.operation === Operation.ReadControl) {
    const register = site.cpu.io.control(operand);
    if (register.readsAsLatch) return `v = latches[${register.slot}];`;
    return callOut(site, `v = cpu.readHardware(io.control(${operand}));`);
  }
  if (!op.readsRegister) return `v = ${operand};`;
  if (operand === PCL) return `v = ${(site.context.pc + 1) & 0xff};`;
  if (operand === STATUS) return `v = ${statusOf(site.context.page)};`;
  if (operand === RSR) return 'v = rsr;';
  return isHardware(operand) ? emitHardwareRead(op, site) : `v = ${memoryOf(op, site)};`;
}

function emitHardwareRead({ operand, testedBit }: Op, site: Site): string {
  const { cpu, ports } = site;
  const slow = callOut(site, `v = cpu.read(${operand}, ${testedBit});`);
  const [usual, extra] = [cpu.io.at(operand, false), cpu.io.at(operand, true)];
  const read = (register: IoRegister): string => {
    const port = register.isVolatile ? undefined : ports.indexOf(register);
    if (port !== undefined) return emitPortRead(ports, port, register.slot, testedBit, slow);
    return register.readsAsLatch ? `v = latches[${register.slot}];` : slow;
  };
  const selector = cpu.device.extra;
  if (!selector || usual === extra) return read(usual);
  return `if ((latches[${cpu.io.of(selector).slot}] & ${selector.mask}) === 0) { ${read(usual)} } else { ${read(extra)} }`;
}

/** Writes `r` to the instruction's register, which is not R2. */
export function emitWrite(op: Op, site: Site, set: Assign, isGuarded = false): string {
  const { operand } = op;
  if (operand === STATUS) return unpackFlags('r');
  if (isHardware(operand) || (operand >= COMMON_RAM && operand < site.cpu.plainWritesFrom)) {
    const slow = callOut(site, `cpu.write(${operand}, r);`);
    const register = site.cpu.io.at(operand, false);
    const port = site.ports.indexOf(register);
    if (port === undefined || !register.writesAsLatch || register !== site.cpu.io.at(operand, true))
      return slow;
    return emitPortWrite(site.ports, port, register.slot, slow, (code) => callOut(site, code));
  }
  const place = (operand === RSR ? 'rsr' : memoryOf(op, site)) ?? '';
  const watch = site.watchesStores
    ? `if (${place} !== r${isGuarded ? ' && mask !== 0' : ''}) quiet = 0;`
    : '';
  return `${watch} ${set(place, 'r')}`;
}
