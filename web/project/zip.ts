import { inputError } from '../../src/diagnostics/diagnostic.js';

/** A file whose bytes are read only if they are wanted. */
export interface Entry {
  path: string;
  size: number;
  read(): Promise<Uint8Array>;
}

const [LOCAL, CENTRAL, END] = [0x04034b50, 0x02014b50, 0x06054b50];
const [STORED, DEFLATED] = [0, 8];
const VERSION = 20;
const [ENCRYPTED, UTF8_NAMES] = [1, 0x800];
const FIRST_DAY_OF_1980 = 0x21;
const END_BYTES = 22;

type Field = [bytes: 2 | 4, value: number];

function record(...fields: Field[]): number[] {
  return fields.flatMap(([bytes, value]) =>
    Array.from({ length: bytes }, (_, index) => (value >>> (8 * index)) & 0xff),
  );
}

function crc32(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

/** Sources are small, so they are stored as they are. */
export function writeZip(files: Record<string, string>): Blob {
  const bodies: Uint8Array<ArrayBuffer>[] = [];
  const directory: number[] = [];
  let offset = 0;
  for (const [path, text] of Object.entries(files)) {
    const [name, data] = [path, text].map((each) => new TextEncoder().encode(each));
    // prettier-ignore
    const shared: Field[] = [
      [2, VERSION], [2, UTF8_NAMES], [2, STORED], [2, 0], [2, FIRST_DAY_OF_1980],
      [4, crc32(data)], [4, data.length], [4, data.length], [2, name.length], [2, 0],
    ];
    const header = Uint8Array.from([...record([4, LOCAL], ...shared), ...name]);
    directory.push(
      ...record([4, CENTRAL], [2, VERSION], ...shared, [2, 0], [2, 0], [2, 0], [4, 0], [4, offset]),
      ...name,
    );
    bodies.push(header, data);
    offset += header.length + data.length;
  }
  const count = bodies.length / 2;
  const end = record([4, END], [4, 0], [2, count], [2, count], [4, directory.length], [4, offset], [2, 0]);
  return new Blob([...bodies, Uint8Array.from([...directory, ...end])]);
}

export function readZip(bytes: Uint8Array, file: string): Entry[] {
  const damaged = inputError(
    'bad-zip',
    'this ZIP file is damaged, encrypted or of a rare kind',
    { file },
    'unpack it, and open the folder',
  );
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const number = (at: number, size: 2 | 4): number => {
    if (at < 0 || at + size > bytes.length) throw damaged;
    return size === 2 ? view.getUint16(at, true) : view.getUint32(at, true);
  };
  let end = bytes.length - END_BYTES;
  while (number(end, 4) !== END) end--;

  let at = number(end + 16, 4);
  return Array.from({ length: number(end + 10, 2) }, (): Entry => {
    if (number(at, 4) !== CENTRAL || number(at + 8, 2) & ENCRYPTED) throw damaged;
    const method = number(at + 10, 2);
    const [crc, packedSize, size, local] = [16, 20, 24, 42].map((field) => number(at + field, 4));
    const path = new TextDecoder().decode(bytes.subarray(at + 46, at + 46 + number(at + 28, 2)));
    at += 46 + number(at + 28, 2) + number(at + 30, 2) + number(at + 32, 2);
    const read = async (): Promise<Uint8Array> => {
      const start = local + 30 + number(local + 26, 2) + number(local + 28, 2);
      const packed = bytes.slice(start, start + packedSize);
      const data = method === DEFLATED ? await inflate(packed, size).catch(() => undefined) : packed;
      if (data?.length !== size || crc32(data) !== crc) throw damaged;
      return data;
    };
    return { path: path.replaceAll('\\', '/'), size, read };
  });
}

/** Throws as soon as there is more than the directory promised. */
async function inflate(packed: Uint8Array<ArrayBuffer>, size: number): Promise<Uint8Array> {
  const data = new Uint8Array(size);
  const reader = new Blob([packed]).stream().pipeThrough(new DecompressionStream('deflate-raw')).getReader();
  for (let filled = 0; ;) {
    const { value } = await reader.read();
    if (!value) return data;
    data.set(value, filled);
    filled += value.length;
  }
}
