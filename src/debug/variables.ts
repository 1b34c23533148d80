import type { Firmware } from '../asm/source-map.js';
import { BYTE } from '../isa/core-registers.js';
import { hex } from '../diagnostics/hex.js';
import { COMMON_RAM } from '../isa/memory.js';
import type { Field, Register } from '../isa/registers.js';
import { meaningOf, ownSymbols } from './names.js';
import type { Target } from './spot.js';

export interface Variable {
  name: string;
  target: Target;
}

/** The names that the firmware gives to bytes and bits of RAM, by address, with each byte before its bits. */
export function variablesOf(firmware: Firmware): Variable[] {
  const order = ({ target }: Variable): number => target.spot * 256 + (target.mask % BYTE);
  return ownSymbols(firmware)
    .flatMap(({ name }) => {
      const meaning = meaningOf(firmware, name);
      return meaning && 'target' in meaning && meaning.target.spot >= COMMON_RAM
        ? { name, target: meaning.target }
        : [];
    })
    .sort((a, b) => order(a) - order(b));
}

export function fieldValue({ bit, width }: Field, value: number): number {
  return (value >> bit) & ((1 << width) - 1);
}

/** The bits that are set, by name, and the value of each wider field; highest first. */
export function describeFields({ fields }: Register, value: number): string {
  return fields
    .toReversed()
    .flatMap((field) => {
      const part = fieldValue(field, value);
      if (field.width === 1) return part === 0 ? [] : field.name;
      return `${field.name}=${field.width > 3 ? hex(part) : part}`;
    })
    .join(' ');
}
