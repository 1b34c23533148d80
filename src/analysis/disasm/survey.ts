import type { Firmware } from '../../firmware/firmware.js';
import { writesPcl } from '../../isa/instructions.js';
import { Operation } from '../../isa/semantics.js';
import { analyseFlow } from '../flow/flow.js';
import { Rom } from '../flow/rom.js';
import { usesExtraRegisters } from '../flow/state.js';

/** What the disassembler knows of each address beyond its word. */
export interface Survey {
  /** Where each JMP and CALL lands. */
  landings: Map<number, number>;
  labels: Map<number, string>;
  /** The instructions that always run with the extra registers selected. */
  extra: Set<number>;
  /** The RETL words of tables. */
  data: Set<number>;
  reached: Set<number>;
}

export function survey(firmware: Firmware): Survey {
  const rom = new Rom(firmware);
  const { steps, handler } = analyseFlow(rom);
  const landings = new Map(rom.likelyLandings);
  for (const { address, landing } of steps.toReversed()) {
    if (landing !== undefined && landings.has(address)) landings.set(address, landing);
  }
  const extra = new Set(steps.map((step) => step.address));
  const reached = new Set(extra);
  for (const { address, state } of steps) if (!usesExtraRegisters(rom.device, state)) extra.delete(address);

  const labels = new Map<number, string>();
  const label = (address: number, prefix: string): void => {
    if (rom.isPlaced(address))
      labels.set(address, `${prefix}_${address.toString(16).toUpperCase().padStart(4, '0')}`);
  };
  for (const landing of landings.values()) label(landing, 'loc');
  for (const [address, landing] of landings) {
    if (rom.operationAt(address) === Operation.Call)
      label(landing, startsData(rom, landing) ? 'table' : 'sub');
  }
  if (handler) labels.set(rom.device.vectors.interrupt, 'interrupt');
  labels.set(rom.device.vectors.reset, 'reset');
  for (const [address, name] of rom.labels) labels.set(address, name);
  return { landings, labels, extra, data: dataOf(rom), reached };
}

function startsData(rom: Rom, address: number): boolean {
  const decoded = rom.decodeAt(address);
  return (
    decoded !== undefined && writesPcl(decoded) && rom.operationAt(address + 1) === Operation.ReturnLiteral
  );
}

function dataOf(rom: Rom): Set<number> {
  const data = new Set<number>();
  for (let address = 0; address < rom.device.romWords; address++) {
    if (!startsData(rom, address)) continue;
    while (rom.operationAt(address + 1) === Operation.ReturnLiteral) data.add(++address);
  }
  return data;
}
