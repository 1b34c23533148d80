import { plainData } from '../../src/base/data-file.js';
import { MICROSECOND } from '../../src/base/time.js';
import { Board } from '../../src/board/board.js';
import { parseBoard } from '../../src/board/board-config.js';
import type { Value } from '../../src/parts/part.js';
import type { PacketEvent } from '../../src/sim/air.js';
import type { EngineName } from '../../src/sim/engine.js';
import { firmwareOf } from './board.js';
import { pinNamed } from './device.js';

export const radioOn = (port: number, name = 'radio') => ({
  ...{ type: 'em198850', name, miso: `P${port}0`, enable: `P${port}1`, clock: `P${port}2` },
  ...{ mosi: `P${port}3`, select: `P${port}4`, packet: `P${port}6` },
});

export const radioBoard = (source: string, parts: object[], engine?: EngineName) =>
  new Board(firmwareOf(source), parseBoard(plainData({ parts })), engine);

/** Values of register 0x40, in burst mode. */
export const Mode = { send: 0x52, sendWithAck: 0x56, receive: 0x51, receiveWithAck: 0x59, star: 0x80 };

/** Two bytes of address, four of payload, no checksum, one packet in the FIFO, and pipe 0. */
const SETTINGS = { 0x41: 0x81, 0x43: 0x84, 0x44: 4, 0x45: 0x10, 0x50: 0x55, 0x51: 0x55 };

/** Works a radio's pins in no time, in place of firmware. */
export class RadioPins {
  private readonly drivers;

  constructor(
    readonly board: Board,
    private readonly port: number,
    private readonly name: string,
  ) {
    this.drivers = [1, 2, 3, 4].map((bit) => board.circuit.nets.driver(`test ${port}${bit}`, this.pin(bit)));
    this.drive(4, 1);
    this.drive(2, 0);
    this.enable(true);
  }

  get flag() {
    return this.board.circuit.nets.isHigh(this.pin(6));
  }

  enable(on: boolean) {
    this.drive(1, Number(on));
  }

  /** Gives the bytes on MISO. */
  frame(bytes: number[], afterBit?: (count: number) => void) {
    let count = 0;
    this.drive(4, 0);
    const answer = bytes.map((byte) => {
      let value = 0;
      for (let bit = 7; bit >= 0; bit--) {
        this.drive(3, (byte >> bit) & 1);
        this.drive(2, 1);
        value = (value << 1) | Number(this.board.circuit.nets.isHigh(this.pin(0)));
        afterBit?.(++count);
        this.drive(2, 0);
      }
      return value;
    });
    this.drive(4, 1);
    return answer;
  }

  set(registers: Record<number, number>) {
    for (const [register, value] of Object.entries(registers)) this.frame([Number(register), value]);
  }

  get(register: number) {
    return this.frame([0x80 | register, 0])[1];
  }

  send(payload: number[]) {
    this.frame([0x7f, ...payload]);
  }

  take(length = 4) {
    return this.frame([0xff, ...Array<number>(length).fill(0)]).slice(1);
  }

  act(action: string, value?: Value) {
    this.board.act({ part: this.name, action, value });
  }

  read(reading: string) {
    return this.board.read(this.name, reading);
  }

  private pin(bit: number) {
    return pinNamed(`P${this.port}${bit}`);
  }

  private drive(bit: number, level: number) {
    this.drivers[bit - 1].set(3.3 * level, 0);
  }
}

/** Three radios on one board, set up alike and past their start. */
export function radios(settings: Record<number, number> = {}) {
  const ports = [5, 6, 8];
  const board = radioBoard(
    'loop: WDTC | JMP loop',
    ports.map((port) => radioOn(port, `radio${port}`)),
  );
  const [a, b, c] = ports.map((port) => new RadioPins(board, port, `radio${port}`));
  for (const each of [a, b, c]) each.set({ ...SETTINGS, ...settings });
  const packets: PacketEvent[] = [];
  board.air.packets.listen((packet) => packets.push(packet));
  const wait = (microseconds: number) => board.runFor(microseconds * MICROSECOND);
  wait(1000);
  const fates = () => packets.map(({ kind, fate }) => `${kind} ${fate}`);
  const warnings = () => board.circuit.warnings.entries.map(({ message }) => message);
  return { board, a, b, c, wait, packets, fates, warnings };
}

export const write = (...bytes: number[]) =>
  `BC PORT6,4 | ${bytes.map((byte) => `MOV A,@${byte} | CALL shift`).join(' | ')} | BS PORT6,4`;

/** Sets the radio up, and then loops. `shift` exchanges A for a byte in 0x10. */
export const radioFirmware = (mode: number, loop: string) => `
  MOV A,@0x12 | MOV PORT6,A | MOV A,@0x41 | IOW DIRECTION6 | CLR 0x12 | CLR 0x13
  ${write(0x41, 0x81)} | ${write(0x44, 2)} | ${write(0x45, 0x10)} | ${write(0x49, 20)} | ${write(0x40, mode)}
  loop: WDTC | JBS PORT6,6 | JMP loop | ${loop} | JMP loop
  shift: MOV 0x10,A | MOV A,@8 | MOV 0x11,A
  next: BC PORT6,3 | JBC 0x10,7 | BS PORT6,3 | BS PORT6,2 | BC STATUS,0 | JBC PORT6,0 | BS STATUS,0 | RLC 0x10
  BC PORT6,2 | DJZ 0x11 | JMP next | RET`;

/** Sends a count, and resets the FIFO under every fourth packet. */
export const sender = (pause: number) =>
  radioFirmware(
    0x56,
    `MOV A,@${pause} | MOV 0x14,A | pause: NOP | NOP | NOP | NOP | NOP | DJZ 0x14 | JMP pause
     INC 0x12 | BC PORT6,4 | MOV A,@0x7F | CALL shift | MOV A,@${pause} | CALL shift | MOV A,0x12 | CALL shift | BS PORT6,4
     MOV A,0x12 | AND A,@3 | JBS STATUS,2 | JMP loop | MOV A,@70 | MOV 0x14,A | late: DJZ 0x14 | JMP late | ${write(0x4d, 1)}`,
  );

/** Adds up the last bytes. */
export const RECEIVER = radioFirmware(0x59, `${write(0xff, 0, 0)} | MOV A,0x10 | ADD 0x13,A`);

/** The first source is the main board's, and the others are the peers `p1`, `p2` and so on. Each has a radio on port 6. */
export function radioSystem([main, ...others]: string[], engine?: EngineName, more: object[] = []) {
  const parts = [radioOn(6), ...more];
  const config = parseBoard(plainData({ parts }));
  const peers = others.map((source, index) => ({
    ...{ name: `p${index + 1}`, firmware: firmwareOf(source), config },
    ...{ diagnostics: [], source: plainData({}) },
  }));
  return new Board(firmwareOf(main), { ...config, peers }, engine);
}
