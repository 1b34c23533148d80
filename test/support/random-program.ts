import { nextRandom } from '../../src/base/random.js';
import { firmwareOf } from './board.js';
import { blankImage } from './device.js';

/** A board that gives random programs something to talk to. */
export const BUSY_PARTS = [
  {
    type: 'pulses',
    pin: 'P76',
    durations: Array.from({ length: 60 }, (_, n) => `${37 + ((n * 53) % 400)}us`),
  },
  {
    type: 'pulses',
    pin: 'P92',
    durations: Array.from({ length: 60 }, (_, n) => `${11 + ((n * 91) % 700)}us`),
  },
  { type: 'spi-registers', select: 'P64', clock: 'P62', mosi: 'P63', miso: 'P60' },
  { type: 'potentiometer', pin: 'P50', position: 0.3 },
  { type: 'led', pin: 'P70' },
  { type: 'key-matrix', rows: ['P65', 'P66'], columns: ['P80', 'P81'], keys: ['A B', 'C D'], bounce: '1ms' },
];

function dice(seed: number) {
  const state = { seed };
  const below = (limit: number) => Math.floor(nextRandom(state) * limit);
  return { below, pick: <T>(choices: T[]) => choices[below(choices.length)] };
}

/** Any words at all, with jumps kept near so that loops form. */
export function randomRom(seed: number) {
  const { below, pick } = dice(seed);
  const image = blankImage();
  const length = pick([16, 64, 256, 6144]);
  for (let address = 0; address < length; address++) {
    const word = below(0x2000);
    const isJump = word >> 11 === 2;
    image.words[address] = isJump ? (word & 0x1c00) | (Math.max(0, address - 12 + below(20)) & 0x3ff) : word;
    image.placed[address] = 1;
  }
  return { image };
}

/** Programs shaped like firmware, with loops, calls, tables, banks, pages, polling and an interrupt handler. */
export function randomProgram(seed: number) {
  const { below, pick } = dice(seed);
  let labels = 0;
  const variable = () => pick([0x10, 0x11, 0x14, 0x15, 0x16, 0x20, 0x21, 0x22]);
  const hardware = () => pick([1, 5, 6, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
  const source = () => (below(6) === 0 ? pick([0, 0, 2, 3, 4, hardware(), hardware()]) : variable());
  const destination = () => (below(8) === 0 ? pick([0, 4, hardware()]) : variable());
  const literal = () => pick([0, 1, 0xff, 0x80, below(256), below(256)]);
  const binary = () => pick(['ADD', 'SUB', 'AND', 'OR', 'XOR', 'MOV']);
  const unary = () => pick(['INC', 'DEC', 'COM', 'RRC', 'RLC', 'SWAP']);
  const simple = (): string =>
    pick([
      () => `${binary()} A,@${literal()}`,
      () => `${binary()} A,${source()}`,
      () => `${binary()} ${destination()},A`,
      () => `${unary()} ${destination()}`,
      () => `${unary()}A ${source()}`,
      () => `${pick(['BS', 'BC'])} ${destination()},${below(8)}`,
      () => `${pick(['BS', 'BC'])} ${pick([`3,${below(5)}`, `4,${6 + below(2)}`])}`,
      () => pick(['DAA', 'CLRA', 'NOP', 'WDTC', 'CONTR', `CLR ${destination()}`, `IOR ${5 + below(11)}`]),
    ])();
  const skip = () =>
    pick([
      `${pick(['JBS', 'JBC'])} 3,${below(5)}`,
      `${pick(['JBS', 'JBC'])} ${source()},${below(8)}`,
      `${pick(['DJZ', 'JZ', 'DJZA', 'JZA'])} ${variable()}`,
    ]);
  /** Reads any register, of the file or of control, and skips on what it gives. */
  const poll = () =>
    pick([
      `${pick(['JBS', 'JBC'])} ${below(16)},${below(8)}`,
      `MOV A,${below(16)} | AND A,@${literal()} | ${pick(['JBS', 'JBC'])} Z`,
      `${pick(['CONTR', `IOR ${5 + below(11)}`])} | AND A,@${literal()} | JBS Z`,
    ]);
  const block = (depth: number): string =>
    Array.from({ length: 1 + below(5) }, () => piece(depth)).join('\n');
  const piece = (depth: number): string => {
    const label = `l${labels++}`;
    const counter = 0x1a + depth;
    const flat = [
      simple,
      simple,
      simple,
      () => `${skip()} | ${simple()}`,
      () => `${skip()} | ${simple()}`,
      () => `MOV A,@${0x10 + below(0xf0)} | MOV 4,A | ${binary()} 0,A`,
      () => `MOV A,${variable()} | AND A,@${pick([7, 7, 7, 15])} | FCALL table`,
      () =>
        `MOV A,${variable()} | AND A,@3 | CALL ${label} | ${skip()} | ${simple()} | JMP ${label}e | ${label}: TBL | ${`RETL @${literal()} | `.repeat(3)}RET | ${label}e:`,
      () =>
        `MOV A,@${below(90)} | MOV 0x1F,A | ${label}: ${pick(['', 'NOP', 'WDTC'])} | ${pick(['DJZ', 'JZ'])} 0x1F | JMP ${label}`,
      () =>
        `${label}: ${pick(['', 'WDTC', simple(), simple()])} | JBS 0x19,${below(2)} | JMP ${label} | CLR 0x19`,
      // A frame to the SPI slave, which may be cut short.
      () =>
        `MOV A,@0x61 | IOW 6 | BC 6,4 | MOV A,@${pick([8, 16, 24, 13])} | MOV 0x1F,A | ${label}: BC 6,3 | RLC ${variable()} | JBC C | BS 6,3
         ${pick(['BS 6,2', 'MOV A,@4 | OR 6,A'])} | JBC 6,0 | INC ${variable()} | BC 6,2 | DJZ 0x1F | JMP ${label} | ${pick(['BS 6,4', 'NOP'])}`,
      // The handler's count ends the wait for a bit that never changes.
      () => `${label}: JBC 0x19,1 | JMP ${label}e | ${poll()} | JMP ${label} | ${label}e: CLR 0x19`,
      () =>
        `IOR 10 | XOR A,@8 | IOW 10 | ${label}: ${poll()} | JMP ${label}e | JBS 0x19,1 | JMP ${label} | ${label}e:`,
      () =>
        pick([
          'ENI',
          'DISI | NOP | ENI',
          `IOW ${pick([5, 6, 7, 8, 9, 13])}`,
          'SWAPA 3 | MOV 0x1E,A | SWAPA 0x1E | MOV 3,A',
        ]),
      () =>
        below(4) === 0 ? pick(['IOW 10', 'MOV 3,A | PAGE 0', 'CLR 3', 'CONTW', 'SLEP', 'IOW 14']) : 'NOP',
    ];
    const nested = [
      () =>
        `MOV A,@${1 + below(9)} | MOV ${counter},A | ${label}: | ${block(depth + 1)} | DJZ ${counter} | JMP ${label}`,
      () => `${skip()} | JMP ${label} | ${block(depth + 1)} | ${label}:`,
      () =>
        `${skip()} | JMP ${label}b | ${label}a: ${simple()} | ${label}b: ${simple()} | DJZ ${counter} | JMP ${label}a`,
      () =>
        `CALL ${label} | CALL ${label} | JMP ${label}e | ${label}: | ${block(depth + 1)} | ${pick(['RET', 'RETL @7'])} | ${label}e:`,
      () =>
        `MOV A,${variable()} | AND A,@1 | ${pick(['TBL', 'ADD 2,A'])} | JMP ${label} | ${simple()} | ${label}:`,
    ];
    return pick(depth < 3 ? [...flat, ...nested] : flat)();
  };
  const initialise = [0x10, 0x11, 0x14, 0x15, 0x16, 0x19, 0x20, 0x21, 0x22]
    .filter(() => below(12) !== 0)
    .map((address) => `MOV A,@${literal()} | MOV ${address},A`);
  return firmwareOf(`
    JMP start
    SWAPA 3 | MOV 0x18,A | CLR 3 | MOV A,7 | CLR 15 | INC 0x19 | ${simple()} | SWAPA 0x18 | MOV 3,A | RETI
    start: ${initialise.join(' | ')}
    MOV A,@${(below(5) << 3) | below(2)} | CONTW | MOV A,@${pick([0x01, 0x11, 0x71])} | IOW 15
    MOV A,@${pick([0xd7, 0xd0, 0xf0])} | IOW 14 | MOV A,@${literal()} | IOW 6 | ENI
    again: ${Array.from({ length: 3 }, () => block(0)).join('\n')}
    PAGE 0 | JMP again
    ORG 0x8F4
    table: TBL | ${Array.from({ length: 16 }, (_, n) => (n === 5 ? 'RET' : `RETL @${literal()}`)).join(' | ')}`);
}
