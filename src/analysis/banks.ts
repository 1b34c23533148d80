import { type Firmware, linesAt, type SourceSymbol } from '../firmware/firmware.js';
import { decodeAt } from '../firmware/image/image.js';
import { BANK_SHIFT, BANKED_RAM, BYTE, COMMON_RAM, POINTER_BITS, RSR } from '../isa/core.js';
import { analyseFlow } from './flow/flow.js';
import { Rom } from './flow/rom.js';
import { bitsOf, Tracked } from './flow/value.js';

const SEVERAL = -1;
const KNOWN = new WeakMap<Firmware, Map<string, number>>();

/**
 * A source gives a variable an address but no bank. This is the bank that its uses select, if they agree. Pointers count
 * only if nothing uses it directly, since a loop over all of RAM may start at it.
 */
export function bankOf(firmware: Firmware, symbol: SourceSymbol): number | undefined {
  const known = KNOWN.get(firmware) ?? findBanks(firmware);
  KNOWN.set(firmware, known);
  const pointed = new Set(pointersTo(firmware, symbol).map((pointer) => pointer >> BANK_SHIFT));
  const bank = known.get(symbol.name.toUpperCase()) ?? (pointed.size === 1 ? [...pointed][0] : undefined);
  return bank === SEVERAL ? undefined : bank;
}

/** The values that R4 gets from this symbol, to reach RAM through R0. */
export function pointersTo({ image }: Firmware, { literalAt }: SourceSymbol): number[] {
  const formAt = (address: number): string => {
    const { instruction, operand } = decodeAt(image, address) ?? {};
    const form = `${instruction?.mnemonic} ${instruction?.syntax}`;
    return operand === RSR ? form.replace(/\br\b/, 'R4') : form;
  };
  return literalAt.flatMap((address) => {
    // Added to an index it is an array; added to another literal or to R4 itself, an offset.
    const isBase =
      formAt(address) === 'MOV A,@k' ||
      (formAt(address) === 'ADD A,@k' && !['MOV A,@k', 'MOV A,R4'].includes(formAt(address - 1)));
    const store = address + (['ADD A,r', 'ADD A,@k', 'OR A,@k'].includes(formAt(address + 1)) ? 2 : 1);
    if (!isBase || formAt(store) !== 'MOV R4,A') return [];
    let pointer = image.words[address] & BYTE;
    if (formAt(address + 1) === 'ADD A,@k') pointer += image.words[address + 1] & BYTE;
    if (formAt(address + 1) === 'OR A,@k') pointer |= image.words[address + 1] & BYTE;
    for (let next = store + 1; formAt(next) === 'BS R4,b' || formAt(next) === 'BC R4,b'; next++) {
      const mask = 1 << (decodeAt(image, next)?.bit ?? 0);
      pointer = formAt(next) === 'BS R4,b' ? pointer | mask : pointer & ~mask;
    }
    return (pointer & POINTER_BITS) < COMMON_RAM ? [] : pointer & (POINTER_BITS | image.device.bankBits);
  });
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
