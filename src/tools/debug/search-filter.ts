import { locationsOf } from '../../analysis/names.js';
import type { Board } from '../../board/board.js';
import { isRam } from '../../isa/registers.js';
import type { Cpu } from '../../sim/cpu/cpu.js';
import type { Footprint } from '../../sim/cpu/footprint.js';
import { type Interest, Trap, Traps } from '../../sim/cpu/traps.js';
import type { Breakpoint, Trigger } from './breakpoint.js';

type Filter = (footprint: Footprint) => boolean;

/**
 * Tells the stretches of the past in which one of these may have come about from those where none can have.
 * It takes a footprint for each board.
 */
export function searchFilter(
  { boards }: Board,
  breakpoints: Breakpoint[],
): (footprints: Footprint[]) => boolean {
  const filters = boards.map(({ name, chip }) =>
    breakpoints.flatMap(({ board, trigger }) => (board === name ? filtersOf(chip.cpu, trigger) : [])),
  );
  return (footprints) =>
    footprints.some((footprint, index) => filters[index].some((filter) => filter(footprint)));
}

function filtersOf(cpu: Cpu, trigger: Trigger): Filter[] {
  if (trigger.kind === 'code') return [hasRun(cpu, trigger)];
  if (trigger.kind !== 'data') return [() => true];
  const { target, access, writes } = trigger;
  const locations = locationsOf(cpu.device, target);
  const filters = access === 'write' ? [] : [hasRun(cpu, { reads: locations })];
  for (const location of access === 'read' ? [] : locations) {
    if (!isRam(location) || writes === 'all') filters.push(hasRun(cpu, { writes: [location] }));
    if (isRam(location) && writes === 'change')
      filters.push((footprint) => (footprint.bitsChanged(location) & target.mask) !== 0);
    else if (isRam(location))
      filters.push((footprint) => (footprint.bitsWritten(location) & target.mask) !== 0);
  }
  return filters;
}

function hasRun({ program }: Cpu, interest: Interest): Filter {
  const { byAddress } = new Traps(program, [interest]);
  const addresses = [...byAddress.keys()].filter((pc) => byAddress[pc] !== Trap.None);
  return (footprint) => addresses.some((pc) => footprint.hasRun(pc));
}
