import { type Firmware, linesAt } from '../firmware/firmware.js';
import { decodeAt } from '../firmware/image/image.js';
import { BANK_SHIFT, BANKED_RAM } from '../isa/core.js';
import { analyseFlow } from './flow/flow.js';
import { Rom } from './flow/rom.js';
import { bitsOf, Tracked } from './flow/value.js';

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
  const banks = new Map<string, number>();
  for (const { address, state } of analyseFlow(new Rom(firmware)).steps) {
    const decoded = decodeAt(image, address);
    const bits = bitsOf(state.tracked[Tracked.Rsr], image.device.bankBits);
    if (bits === undefined || !decoded?.instruction.syntax.includes('r') || decoded.operand < BANKED_RAM)
      continue;
    const words = linesAt(firmware, address).flatMap(
      ({ lineText = '' }) =>
        lineText
          .split(';')[0]
          .toUpperCase()
          .match(/[\p{L}\p{N}_]+/gu) ?? [],
    );
    const bank = bits >> BANK_SHIFT;
    for (const word of words.filter((each) => sourceMap?.symbols.get(each)?.value === decoded.operand))
      banks.set(word, (banks.get(word) ?? bank) === bank ? bank : SEVERAL);
  }
  return banks;
}
