import {
  ARITHMETIC_FLAGS,
  BANKED_RAM,
  BYTE,
  COMMON_RAM,
  inPage,
  INDIRECT,
  isHardware,
  PAGE_SHIFT,
  pageOf,
  PCL,
  RSR,
  STATUS,
} from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import type { Op } from '../cpu/program.js';
import type { Machine } from './frame.js';
import { type Access, canRead, writesPort } from './emit-hardware.js';

/** What an instruction means for the flow of translated code. */
export enum Kind {
  /** It is not translated. */
  Step,
  Plain,
  Skip,
  /** A bit test that is translated as one piece with the instruction after it. */
  Guard,
  PortWrite,
  RegisterWrite,
  /** A call to a table's computed jump. */
  LookUp,
  Call,
  Jump,
  Return,
  ComputedJump,
}

/** Whether execution does not come to the next instruction. */
function endsFlow(kind: Kind): boolean {
  return kind === Kind.Jump || kind === Kind.Return || kind === Kind.ComputedJump;
}

/** Whether its code always ends in a branch. */
export function leavesRun(kind: Kind): boolean {
  return kind === Kind.Step || kind === Kind.RegisterWrite || kind === Kind.Call || endsFlow(kind);
}

/** The ROM, as translation sees it. All is by address. */
export interface Outline {
  kinds: Kind[];
  /** Where a jump or a call goes, if the page is what the code before it suggests. */
  targets: Uint16Array;
  /** The bank of registers, by the same guess. */
  banks: Uint8Array;
  /** 1 where execution can arrive other than from the instruction before, and so where translated code can start. */
  isLeader: Uint8Array;
  /** By the start of each short loop without a detour: the jump that closes it. */
  loopEnds: Map<number, number>;
  parts: Part[];
}

/** A stretch that becomes a function. */
export interface Part {
  start: number;
  end: number;
}

/** What runs one by one at the end of a burst, at most. It also keeps the counts of `Exit.Step` within their bits. */
const LONGEST_BLOCK = 32;
/** A loop is written twice where it has leaders inside. */
const LONGEST_LOOP = 16;
/** Each function is compiled when it is first run and optimised when it is hot, so they are best kept short. */
const SHORTEST_PART = 48;
const LONGEST_PART = 4 * SHORTEST_PART;

export function outline(machine: Machine): Outline {
  const { program, isPaged } = machine.cpu;
  // Those beyond the end are never translated.
  const kinds = new Array<Kind>(program.length + 3).fill(Kind.Step);
  const targets = new Uint16Array(program.length);
  const banks = new Uint8Array(program.length);
  const isLeader = new Uint8Array(kinds.length);
  const code: number[] = [];
  let [page, bank, before, isAfterEnd, hasSetPage] = [0, 0, Kind.Step, true, false];
  for (let pc = 0; pc < program.length; before = kinds[pc], pc += program[pc].words) {
    const op = program[pc];
    if (op.fault !== null) {
      isAfterEnd = true;
      continue;
    }
    page = isPaged ? pageAfter(op, isAfterEnd ? pageOf(pc) : page, pc) : pageOf(pc);
    hasSetPage = (op.writesRegister && op.operand === STATUS) || (hasSetPage && before !== Kind.Call);
    bank = banks[pc] = op.operation === Operation.SelectBank ? op.operand : isAfterEnd ? 0 : bank;
    const kind = (kinds[pc] = kindOf({ op, bank }, machine));
    if (kind !== Kind.Step) code.push(pc);
    if (kind === Kind.Jump || kind === Kind.Call) {
      // Calls often go on to the page of the one before. A jump after a call mostly finds the page put back.
      const likelyPage = kind === Kind.Call || hasSetPage ? page : pageOf(pc);
      targets[pc] = op.words === 2 ? op.operand : inPage(likelyPage, op.operand) % program.length;
      isLeader[targets[pc]] = 1;
    }
    // A table's entries are looked up, and need no code.
    const isTableEntry = endsFlow(before) && op.operation === Operation.ReturnLiteral;
    if (before !== Kind.Plain && before !== Kind.Skip && !isTableEntry) isLeader[pc] = 1;
    isAfterEnd = endsFlow(kind) && before !== Kind.Skip;
  }
  const loopEnds = refine(program, code, { kinds, targets, isLeader });
  return { kinds, targets, banks, isLeader, loopEnds, parts: partsOf(code, kinds, isLeader) };
}

/** Settles what depends on knowing all the targets. Gives the loops. */
function refine(
  program: readonly Op[],
  code: number[],
  { kinds, targets, isLeader }: Pick<Outline, 'kinds' | 'targets' | 'isLeader'>,
): Outline['loopEnds'] {
  const loopEnds = new Map<number, number>();
  let leader = 0;
  code.forEach((pc) => {
    const target = targets[pc];
    if (isLeader[pc]) leader = pc;
    if (kinds[pc] === Kind.Plain) {
      if (pc - leader >= LONGEST_BLOCK) isLeader[pc + 1] = 1;
    } else if (kinds[pc] === Kind.Skip) {
      if (!isLeader[pc + 1] && kinds[pc + 1] === Kind.Plain && canGuard(program[pc], program[pc + 1]))
        kinds[pc] = Kind.Guard;
      else isLeader[(pc + 1 + program[pc].skippedWords) % program.length] = 1;
    } else if (kinds[pc] === Kind.Call) {
      if (kinds[target] === Kind.ComputedJump) kinds[pc] = Kind.LookUp;
    } else if (kinds[pc] === Kind.Jump && target <= pc && pc - target < LONGEST_LOOP) {
      if (!kinds.slice(target, pc).some(leavesRun)) loopEnds.set(target, pc);
    }
  });
  return loopEnds;
}

/** The common RAM that every turn of a loop reads and writes, if nothing can write it unseen. */
export function cellsOfLoop(
  program: readonly Op[],
  { kinds }: Outline,
  start: number,
  end: number,
): number[] {
  const body = program.slice(start, end);
  if (body.some(({ writesRegister, operand }) => writesRegister && operand === INDIRECT)) return [];
  const cells = new Set<number>();
  for (let pc = start; pc < end; pc += kinds[pc] === Kind.Guard ? 2 : 1) {
    const { readsRegister, writesRegister, operand } = program[pc];
    if (readsRegister && writesRegister && operand >= COMMON_RAM && operand < BANKED_RAM) cells.add(operand);
    if (kinds[pc] === Kind.Skip) break;
  }
  return [...cells];
}

/** Whether it leaves the page, and all but RAM and the flags, as they are. */
export function staysInRam({ operand, bit, writesRegister }: Op): boolean {
  if (!writesRegister || operand === INDIRECT || operand === RSR || operand >= COMMON_RAM) return true;
  return operand === STATUS && (bit & ARITHMETIC_FLAGS) !== 0;
}

const PLAIN_SYSTEM = [
  Operation.ClearWatchdog,
  Operation.SelectBank,
  Operation.EnableInterrupts,
  Operation.DisableInterrupts,
];

function kindOf(access: Access, machine: Machine): Kind {
  const { op } = access;
  const { transfer, isSystem } = op.instruction;
  if (PLAIN_SYSTEM.includes(op.operation)) return Kind.Plain;
  if (op.operation === Operation.WriteControl) return Kind.RegisterWrite;
  if (op.operation === Operation.ReadControl) return canRead(access, machine) ? Kind.Plain : Kind.Step;
  if (op.operation === Operation.ReturnInterrupt && machine.cpu.savesOnlyA) return Kind.Return;
  if (isSystem) return Kind.Step;
  if (op.writesRegister && op.operand === STATUS && (op.bit || BYTE) & machine.cpu.statusControls)
    return Kind.Step;
  if (isHardware(op.operand)) {
    if ((op.readsRegister && !canRead(access, machine)) || (op.writesRegister && op.skips)) return Kind.Step;
    if (op.writesRegister) return writesPort(access, machine) ? Kind.PortWrite : Kind.RegisterWrite;
  }
  if (op.writesRegister && op.operand === PCL) return op.skips ? Kind.Step : Kind.ComputedJump;
  if (transfer) return { jump: Kind.Jump, call: Kind.Call, return: Kind.Return }[transfer];
  return op.skips ? Kind.Skip : Kind.Plain;
}

function pageAfter({ operation, operand, bit, writesRegister }: Op, page: number, pc: number): number {
  if (!writesRegister || operand !== STATUS) return page;
  if (operation === Operation.SetBit) return page | (bit >> PAGE_SHIFT);
  if (operation === Operation.ClearBit) return page & ~(bit >> PAGE_SHIFT);
  return operation === Operation.Clear ? 0 : pageOf(pc);
}

/**
 * A skip that depends on data, as in a CRC, is a branch that the host processor cannot predict. Over a plain
 * one-cycle instruction it takes two cycles either way, so that instruction's results can be selected instead.
 */
function canGuard(skip: Op, next: Op): boolean {
  const testsMemory = skip.operand === STATUS || skip.operand === INDIRECT || skip.operand >= COMMON_RAM;
  const isPlain = !(next.readsRegister || next.writesRegister) || next.operand >= COMMON_RAM;
  return skip.testedBit !== 0 && testsMemory && isPlain && !next.instruction.isSystem;
}

/** Cuts after a return where it can, since that seldom cuts a loop. */
function partsOf(code: number[], kinds: Kind[], isLeader: Uint8Array): Part[] {
  const parts: Part[] = [];
  for (const pc of code.filter((each) => isLeader[each])) {
    const part = parts.at(-1);
    const isAfterReturn = pc >= 2 && kinds[pc - 1] === Kind.Return && kinds[pc - 2] !== Kind.Skip;
    if (part && pc - part.start < (isAfterReturn ? SHORTEST_PART : LONGEST_PART)) part.end = pc + 1;
    else parts.push({ start: pc, end: pc + 1 });
  }
  return parts;
}
