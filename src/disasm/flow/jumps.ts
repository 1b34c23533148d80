import { type Decoded, Operation } from '../../isa/instructions.js';
import { ADDRESS_SPACE, inPage, pageOf } from '../../isa/memory.js';
import type { Step } from './graph.js';
import { BLOCK_WORDS, type Rom } from './rom.js';
import { type State } from './state.js';
import { PAGE_BITS, PAGE_SHIFT } from '../../isa/core-registers.js';
import { canBe, Held, isConstant, keptBits, type Value, valueOf, withBits } from './value.js';

export function selectPage(state: State, page: number): void {
  state.held[Held.Status] = withBits(state.held[Held.Status], PAGE_BITS, PAGE_BITS, page << PAGE_SHIFT);
}

/**
 * The page in which a jump goes on. Where the page bits are wrong or not known, this marks the step and
 * takes the page that was `meant`, so that one fault neither hides nor causes others.
 */
export function followPage(step: Step, state: State, meant: number | undefined): number {
  const status = state.held[Held.Status];
  const inherited = keptBits(status, Held.Status) & PAGE_BITS;
  const fixed = status.known & PAGE_BITS & ~inherited;
  const likely = meant ?? pageOf(step.address);
  const page = ((status.ones & fixed) | ((likely << PAGE_SHIFT) & PAGE_BITS & ~fixed)) >> PAGE_SHIFT;
  if (meant !== undefined && page !== meant) {
    step.trouble = { kind: 'wrong-page', actual: page };
    selectPage(state, meant);
    return meant;
  }
  if ((fixed | inherited) !== PAGE_BITS) {
    step.trouble = { kind: 'unknown-page' };
    state.isCertain &&= meant !== undefined;
    state.held[Held.Status] = valueOf(
      status.known | PAGE_BITS,
      (status.ones & ~PAGE_BITS) | (page << PAGE_SHIFT),
      0,
      0xff,
      status.copy,
    );
  } else if (inherited !== 0) {
    step.trouble = { kind: 'inherited-page', inherited };
  }
  return page;
}

/** Where a write to R2 can go. `a` is A before it, and `result` what it writes. */
export function computedTargets(
  rom: Rom,
  step: Step,
  state: State,
  { instruction }: Decoded,
  a: Value,
  result: Value,
): { sure: number[]; guess?: number } {
  const next = (step.address + 1) % ADDRESS_SPACE;
  const block = next - (next % BLOCK_WORDS);
  const isRelative = instruction.operation === Operation.Add;
  const last = isRelative && a.max < 0xff ? next + a.max : undefined;
  const { entries, tail } = rom.tableAt(next, last);
  // Without a table here, the page bits may be meant to lead elsewhere.
  const page = followPage(step, state, isRelative || entries.length > 0 ? pageOf(next) : undefined);
  const allows = (entry: number): boolean =>
    isRelative ? canBe(a, entry - next) : canBe(result, entry % BLOCK_WORDS) && entry - next < BLOCK_WORDS;
  const isInBlock = (entry: number): boolean => entry < block + BLOCK_WORDS;
  step.entries = entries.filter(allows);

  if (isConstant(result)) {
    const entry = next + a.min;
    if (isRelative && !isInBlock(entry) && entries.includes(entry)) {
      step.trouble = { kind: 'crosses-block', entry };
      return { sure: [entry] };
    }
    return { sure: [inPage(page, block + result.min)] };
  }
  const beyond = step.entries.find((entry) => !isInBlock(entry));
  if (beyond !== undefined && step.trouble?.kind !== 'wrong-page')
    step.trouble = { kind: 'crosses-block', entry: beyond };
  const guess = tail !== undefined && isInBlock(tail) && allows(tail) ? tail : undefined;
  if (guess !== undefined && guess === last) return { sure: [...step.entries, guess] };
  if (step.entries.length > 0 || guess !== undefined) return { sure: step.entries, guess };
  // A slide of plain instructions: starting at its top runs all of it.
  if (isRelative && rom.isPlaced(next + a.min) && isInBlock(next + a.min)) {
    step.trouble ??= { kind: 'unknown-jump' };
    return { sure: [], guess: next + a.min };
  }
  step.trouble = { kind: 'unknown-jump' };
  return { sure: [] };
}
