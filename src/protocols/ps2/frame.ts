export const FRAME_BITS = 11;

/** Start bit, data from the lowest bit, odd parity, stop bit. Bit 0 goes first. */
export function encodeFrame(byte: number): number {
  return (byte << 1) | (oddParity(byte) << 9) | (1 << 10);
}

export function decodeFrame(bits: number): { byte: number; problem?: string } {
  const byte = (bits >> 1) & 0xff;
  const wrong = bits ^ encodeFrame(byte);
  if (wrong === 0) return { byte };
  return { byte, problem: `a wrong ${wrong & 1 ? 'start' : wrong & (1 << 9) ? 'parity' : 'stop'} bit` };
}

function oddParity(byte: number): number {
  let parity = 1;
  for (let rest = byte; rest !== 0; rest >>= 1) parity ^= rest & 1;
  return parity;
}
