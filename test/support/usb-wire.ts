import { bytesToHex, hexToBytes } from '../../src/base/hex.js';
import { MICROSECOND, MILLISECOND } from '../../src/base/time.js';
import { Board } from '../../src/board/board.js';
import { ACK, dataPacket, type Packet, parseData, Pid, tokenPacket } from '../../src/protocols/usb/packet.js';
import { BIT_TICKS, LineState } from '../../src/protocols/usb/waveform.js';
import type { LineDriver } from '../../src/sim/usb-bus.js';
import { assembled, HEADER } from './assembly.js';
import { D_MINUS, D_PLUS, maskOf, pinNamed, readRegister } from './device.js';

const PRELUDE = `${HEADER}
PUT MACRO r,@k | MOV A,@k | MOV r,A | ENDM
CONTROL MACRO r,@k | MOV A,@k | IOW r | ENDM
COPY MACRO to,from | MOV A,from | MOV to,A | ENDM
CUE MACRO | $low: JBS P50 | JMP $low | $high: JBC P50 | JMP $high | ENDM
CONTROL IOCA,@0xE1`;
const STATUS_BITS = ['EP0_W', 'EP0_R', 'EP1_R', 'EP2_R', 'EP2_W', 'SUSPENDED', 'EP0_BUSY', 'STALL'];
const FLAGS = ['EP0_IF', 'SUSPEND_IF', 'RESET_IF', 'RESUME_IF'];

/** A chip in USB mode whose bus the test drives packet by packet, and whose firmware takes one step at each `step()`. */
export class Wire {
  readonly board: Board;
  readonly lines: LineDriver;
  address = 0;
  private readonly cue;
  private answer: Packet | undefined;

  /** Statements are separated by ` | `. */
  constructor(steps: string[] = [], options = '') {
    const source = [
      PRELUDE,
      options && `; em78-option ${options}`,
      ...steps.flatMap((step) => ['CUE', step]),
      'stay: JMP stay',
    ];
    this.board = new Board(assembled(source.join('\n').replaceAll(' | ', '\n')));
    const { nets } = this.board.circuit;
    for (const pin of [D_PLUS, D_MINUS]) nets.driver(`pull-down ${pin}`, pin).set(0, 15_000);
    this.lines = this.board.chip.usbBus!.driver('test');
    this.cue = nets.driver('cue', pinNamed('P50'));
    this.cue.set(0, 0);
    this.board.chip.usbBus!.arrived.listen(
      ({ sender, packet }) => sender === 'device' && (this.answer = packet),
    );
    this.wait(0.01);
  }

  static afterReset(steps: string[] = [], options = '') {
    return new Wire(steps, options).reset();
  }

  static configured(steps: string[] = [], options = '') {
    const wire = Wire.afterReset(steps, options);
    wire.request('00 09 01 00 00 00 00 00');
    return wire;
  }

  /** The bits of RC that are set. */
  get status() {
    return STATUS_BITS.filter((bit) => this.register('RC') & maskOf(bit));
  }

  get flags() {
    return FLAGS.filter((bit) => this.register('RF') & maskOf(bit));
  }

  get warnings() {
    return this.board.circuit.warnings.entries.map(({ code }) => code);
  }

  register(name: string) {
    return readRegister(this.board, name);
  }

  /** From 0x20 on. */
  ram(count: number) {
    return bytesToHex(
      Array.from({ length: count }, (_, index) => this.board.chip.cpu.peek(0x20 + index)),
      ' ',
    );
  }

  wait(milliseconds: number) {
    this.board.runFor(Math.round(milliseconds * MILLISECOND));
    return this;
  }

  /** Lets the firmware take its next step, and gives it this long. */
  step(microseconds = 50) {
    this.cue.set(3.3, 0);
    this.board.runFor(3 * MICROSECOND);
    this.cue.set(0, 0);
    return this.wait(microseconds / 1000);
  }

  hold(line: LineState.Se0 | LineState.K, milliseconds: number) {
    this.lines.hold(line);
    this.wait(milliseconds);
    this.lines.release();
    return this;
  }

  reset() {
    return this.hold(LineState.Se0, 10).wait(0.01);
  }

  /** Gives the device's answer to the last packet: `ACK`, `DATA1 01 02`, or `none`. */
  send(...packets: Packet[]) {
    const { board } = this;
    this.answer = undefined;
    for (const packet of packets) board.runUntil(board.chip.usbBus!.send('host', packet) + 2 * BIT_TICKS);
    board.runFor(16 * BIT_TICKS);
    while (board.chip.usbBus!.isBusy) board.runFor(BIT_TICKS);
    const answer = this.answer as Packet | undefined;
    if (!answer) return 'none';
    return [Pid[answer[0]].toUpperCase(), bytesToHex(parseData(answer)?.payload ?? [], ' ')].join(' ').trim();
  }

  setup(hex: string) {
    return this.send(tokenPacket(Pid.Setup, this.address, 0), dataPacket(0, hexToBytes(hex)!));
  }

  out(endpoint: number, toggle: number, hex = '') {
    return this.send(tokenPacket(Pid.Out, this.address, endpoint), dataPacket(toggle, hexToBytes(hex)!));
  }

  in(endpoint: number, { acknowledge = true } = {}) {
    const answer = this.send(tokenPacket(Pid.In, this.address, endpoint));
    if (acknowledge && answer.startsWith('DATA')) this.send(ACK);
    return answer;
  }

  /** A SETUP and one IN, which is the data stage of a read or the status stage of a write. */
  request(hex: string) {
    const handshake = this.setup(hex);
    return handshake === 'ACK' ? this.in(0) : handshake;
  }
}
