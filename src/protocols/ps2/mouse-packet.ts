export const MOUSE_PACKET_BYTES = 3;

/** Bit 3 of a packet's first byte is always set, which lets a host find its place. */
export function startsMousePacket(byte: number): boolean {
  return (byte & 0x08) !== 0;
}

/** `y` grows downward, as on a screen and on USB; on the wire it grows upward. */
export function decodeMousePacket([head, x, y]: readonly number[]): {
  buttons: number[];
  x: number;
  y: number;
} {
  return {
    buttons: [0, 1, 2].map((bit) => (head >> bit) & 1),
    x: x - (head & 0x10 ? 256 : 0),
    y: (head & 0x20 ? 256 : 0) - y,
  };
}
