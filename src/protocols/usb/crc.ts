/** The CRC of a token's 11 bits of address and endpoint, in the order in which it is sent. */
export function crc5(bits: number): number {
  let crc = 0x1f;
  for (let bit = 0; bit < 11; bit++) crc = (crc ^ (bits >> bit)) & 1 ? (crc >> 1) ^ 0x14 : crc >> 1;
  return crc ^ 0x1f;
}

export function crc16(bytes: readonly number[]): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return crc ^ 0xffff;
}
