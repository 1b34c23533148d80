import { BLANK_WORD, ROM_WORDS } from '../isa/memory.js';
import { type CodeOptions, DEFAULT_OPTIONS } from './options.js';

/** What gets programmed into a chip. */
export interface Image {
  /** All 6144 words. Unused ones are 0x1FFF. */
  words: Uint16Array;
  /** 1 for each word that belongs to the firmware, which tells `ADD A,@0xFF` from blank ROM. */
  placed: Uint8Array;
  options: CodeOptions;
}

export function blankImage(): Image {
  return {
    words: new Uint16Array(ROM_WORDS).fill(BLANK_WORD),
    placed: new Uint8Array(ROM_WORDS),
    options: { ...DEFAULT_OPTIONS },
  };
}
