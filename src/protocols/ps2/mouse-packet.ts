import { signExtend } from '../hid/items.js';
import { Page, usageName, usageOf } from '../hid/usages.js';

/** A mouse's answer to the identify command, which says what its packets hold. */
export const MouseId = { plain: 0, wheel: 3, fiveButtons: 4 } as const;

const HORIZONTAL_WHEEL = usageName(usageOf(Page.consumer, 0x238));

export function mousePacketBytes(id: number): number {
  return id === MouseId.wheel || id === MouseId.fiveButtons ? 4 : 3;
}

/** Bit 3 of a packet's first byte is always set. */
export function startsMousePacket(byte: number): boolean {
  return (byte & 0x08) !== 0;
}

/** By the names that USB gives the same controls, and with its directions: `y` grows downward, `wheel` away from the user. */
export interface MousePacket {
  buttons: Record<string, number>;
  motion: Record<string, number>;
}

export function decodeMousePacket(id: number, [head, x, y, extra]: readonly number[]): MousePacket {
  const { buttons, motion }: MousePacket = {
    buttons: { button1: head & 1, button2: (head >> 1) & 1, button3: (head >> 2) & 1 },
    // Linux takes a byte of 0 as no motion, whatever its sign bit says.
    motion: { x: x && x - (head & 0x10 ? 256 : 0), y: y && (head & 0x20 ? 256 : 0) - y },
  };
  if (id === MouseId.wheel) motion.wheel = negated(extra, 8);
  else if (id === MouseId.fiveButtons) {
    // Bits 7 and 6 can give the rest of the byte to one wheel.
    if (extra >> 6 === 2) motion.wheel = negated(extra, 6);
    else if (extra >> 6 === 1) motion[HORIZONTAL_WHEEL] = negated(extra, 6);
    else {
      motion.wheel = negated(extra, 4);
      Object.assign(buttons, { button4: (extra >> 4) & 1, button5: (extra >> 5) & 1 });
    }
  }
  return { buttons, motion };
}

/** The negative of the signed number in a byte's lowest bits. */
function negated(byte: number, bits: number): number {
  // Subtracting gives 0 where a minus sign would give -0.
  return 0 - signExtend(byte % 2 ** bits, bits);
}
