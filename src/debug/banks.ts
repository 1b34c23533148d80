import type { Firmware } from '../asm/source-map.js';
import { BANK_SHIFT } from '../isa/core-registers.js';
import { analyseFlow } from '../disasm/flow/flow.js';
import { BANK_BITS } from '../disasm/flow/state.js';
import { bitsOf, Held } from '../disasm/flow/value.js';
import { romOf } from '../disasm/subject.js';
import { decode } from '../isa/instructions.js';
import { BANKED_RAM } from '../isa/memory.js';

const SEVERAL = -1;
const KNOWN = new WeakMap<Firmware, Map<string, number>>();

/** A source gives a variable an address but no bank. This is the bank that its uses select, if they agree. */
export function bankOf(firmware: Firmware, name: string): number | undefined {
  const banks = KNOWN.get(firmware) ?? findBanks(firmware);
  KNOWN.set(firmware, banks);
  const bank = banks.get(name.toUpperCase());
  return bank === SEVERAL ? undefined : bank;
}

function findBanks(firmware: Firmware): Map<string, number> {
  const { image, sourceMap } = firmware;
  const { main, handler } = analyseFlow(romOf(firmware));
  const banks = new Map<string, number>();
  for (const { address, state } of [...main.steps, ...(handler?.steps ?? [])]) {
    const decoded = decode(image.words[address]);
    const origin = sourceMap?.origins[address];
    const bits = bitsOf(state.held[Held.Rsr], BANK_BITS);
    if (
      !origin ||
      bits === undefined ||
      !decoded?.instruction.syntax.includes('r') ||
      decoded.operand < BANKED_RAM
    )
      continue;
    const lines = [origin.place];
    for (let macro = origin.expansion; macro; macro = macro.parent) lines.push(macro.call);
    const words = lines.flatMap(
      ({ lineText = '' }) =>
        lineText
          .split(';')[0]
          .toUpperCase()
          .match(/[\p{L}\p{N}_]+/gu) ?? [],
    );
    const bank = bits >> BANK_SHIFT;
    for (const word of words.filter((each) => sourceMap.symbols.get(each)?.value === decoded.operand))
      banks.set(word, (banks.get(word) ?? bank) === bank ? bank : SEVERAL);
  }
  return banks;
}
