import { type Firmware, linesAt } from '../firmware/firmware.js';
import { decodeAt } from '../firmware/image/image.js';
import { BANK_SHIFT, BANKED_RAM, COMMON_RAM, POINTER_BITS, RSR } from '../isa/core.js';
import type { Decoded, Syntax } from '../isa/instructions.js';
import { analyseFlow } from './flow/flow.js';
import { Rom } from './flow/rom.js';
import { bitsOf, Tracked } from './flow/value.js';

const SEVERAL = -1;
const KNOWN = new WeakMap<Firmware, Uses>();

/** By upper-case name. */
interface Uses {
  banks: Map<string, number>;
  buffers: Set<string>;
}

/** A source gives a variable an address but no bank. This is the bank that its uses select, if they agree. */
export function bankOf(firmware: Firmware, name: string): number | undefined {
  const bank = usesIn(firmware).banks.get(name.toUpperCase());
  return bank === SEVERAL ? undefined : bank;
}

/** Whether the firmware loads this symbol into R4 to reach RAM through R0. */
export function isBuffer(firmware: Firmware, name: string): boolean {
  return usesIn(firmware).buffers.has(name.toUpperCase());
}

function usesIn(firmware: Firmware): Uses {
  const uses = KNOWN.get(firmware) ?? findUses(firmware);
  KNOWN.set(firmware, uses);
  return uses;
}

function findUses(firmware: Firmware): Uses {
  const { image } = firmware;
  const { banks, buffers }: Uses = { banks: new Map(), buffers: new Set() };
  const note = (name: string, bank: number): unknown =>
    banks.set(name, (banks.get(name) ?? bank) === bank ? bank : SEVERAL);

  for (const { address, state } of analyseFlow(new Rom(firmware)).steps) {
    const decoded = decodeAt(image, address);
    if (!decoded) continue;
    const { instruction, operand } = decoded;
    const bits = bitsOf(state.tracked[Tracked.Rsr], image.device.bankBits);
    if (bits !== undefined && instruction.syntax.includes('r') && operand >= BANKED_RAM)
      for (const name of symbolsAt(firmware, address, [operand])) note(name, bits >> BANK_SHIFT);

    const pointer = operand & POINTER_BITS;
    if (pointer < COMMON_RAM || !loadsPointer(decoded, decodeAt(image, address + 1))) continue;
    for (const name of symbolsAt(firmware, address, [operand, pointer])) {
      buffers.add(name);
      note(name, (operand & image.device.bankBits) >> BANK_SHIFT);
    }
  }
  return { banks, buffers };
}

function loadsPointer(first: Decoded, second: Decoded | undefined): boolean {
  const is = ({ instruction }: Decoded, syntax: Syntax): boolean =>
    instruction.mnemonic === 'MOV' && instruction.syntax === syntax;
  return is(first, 'A,@k') && second?.operand === RSR && is(second, 'r,A');
}

/** The symbols with one of these values in the lines, macro calls included, that made a word. */
function symbolsAt(firmware: Firmware, address: number, values: number[]): string[] {
  return linesAt(firmware, address)
    .flatMap(
      ({ lineText = '' }) =>
        lineText
          .split(';')[0]
          .toUpperCase()
          .match(/[\p{L}\p{N}_]+/gu) ?? [],
    )
    .filter((word) => values.includes(firmware.sourceMap?.symbols.get(word)?.value ?? NaN));
}
