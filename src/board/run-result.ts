import type { Place } from '../base/diagnostic.js';
import { bytesToHex } from '../base/hex.js';
import { toSeconds } from '../base/time.js';
import { placeOf } from '../firmware/firmware.js';
import { BANK_BYTES, BANKED_RAM, BYTE, cellOf, COMMON_RAM } from '../isa/core.js';
import { peekLocation } from '../sim/cpu/access.js';
import type { Board } from './board.js';

export interface RunWarning {
  code: string;
  message: string;
  /** Where the firmware was, and when, the first time. Both are 0 for a warning about the board file. */
  pc: number;
  seconds: number;
  count: number;
  file?: string;
  line?: number;
  /** The peer that it is about. */
  peer?: string;
}

export interface UsbResult {
  configured: boolean;
  /** Why enumeration has not finished, if it has not. */
  error?: string;
  /** Bytes are lower-case hex without spaces. */
  device: string;
  configuration: string;
  reportDescriptors: string[];
  reports: { seconds: number; endpoint: number; data: string }[];
  text: string;
}

/** The state of a board, as `em78 run --json` prints it. */
export interface RunResult {
  seconds: number;
  cycles: number;
  /** Interrupt entries and skipped words are left out. */
  instructions: number;
  pc: number;
  a: number;
  registers: Record<string, number>;
  ram: { common: number[]; banks: number[][] };
  warnings: RunWarning[];
  /** Seconds in each power mode, and the chip's mean supply current that follows: an upper bound on the EM78M611E. */
  power: {
    normal: number;
    dualClock: number;

    powerDown: number;
    off: number;
    meanMicroamps: number;
  };
  /** For a chip that has an idle mode too. `power.meanMicroamps` takes it in. */
  idleSeconds?: number;
  /** The LCD's memory: by segment, a bit for each common. */
  lcd?: number[];
  usb?: UsbResult;
  ps2?: { bytes: string; text: string };
  /** The same for each peer, by name. Their warnings are among those above too. */
  peers?: Record<string, RunResult>;
}

/** What the hosts have received. It is history, not state, so it is kept apart from the board. */
export class ReceiveLog {
  reports: UsbResult['reports'] = [];
  ps2Bytes: { seconds: number; byte: number }[] = [];
  count = 0;
  readonly peers: Map<Board, ReceiveLog>;

  /** Keeps the last `most` reports or bytes. */
  constructor(board: Board, most = Infinity) {
    const peers = board.prefix ? [] : board.boards.slice(1);
    this.peers = new Map(peers.map((peer) => [peer, new ReceiveLog(peer, most)]));
    const keep = <T>(list: T[], entry: T): void => {
      this.count++;
      if (list.push(entry) > most) list.shift();
    };
    board.usbHost?.hid.reported.listen(({ time, endpoint, data }) =>
      keep(this.reports, { seconds: toSeconds(time), endpoint, data: bytesToHex(data) }),
    );
    board.ps2Host?.transferred.listen(({ sender, byte, end }) => {
      if (sender === 'device') keep(this.ps2Bytes, { seconds: toSeconds(end), byte });
    });
  }

  forget(): void {
    this.reports = [];
    this.ps2Bytes = [];
    this.count = 0;
    for (const log of this.peers.values()) log.forget();
  }
}

/** Those about the board files, then those of the run. The main board's take in those of its peers. */
export function warningsOf(board: Board): RunWarning[] {
  const at = (place: Place | undefined): Pick<RunWarning, 'file' | 'line'> | undefined =>
    place && { file: place.file, line: place.line };
  return [
    ...board.config.warnings.map(({ code, message, place }) => ({
      code,
      message,
      pc: 0,
      seconds: 0,
      count: 1,
      ...at(place),
    })),
    ...(board.prefix ? [board] : board.boards).flatMap(({ circuit, firmware, prefix, name }) =>
      circuit.warnings.entries.map(({ code, message, pc, time, count }) => ({
        code,
        message,
        pc,
        seconds: toSeconds(time),
        count,
        ...at(placeOf(firmware, pc)),
        ...(prefix && { peer: name }),
      })),
    ),
  ];
}

export function runResult(board: Board, received: ReceiveLog): RunResult {
  const { device, chip, usbHost, ps2Host } = board;
  const { cpu, power } = chip;
  const bytes = (first: number, count: number): number[] =>
    Array.from({ length: count }, (_, index) => cpu.peek(first + index));
  const ticks = power.timeInModes();
  return {
    seconds: toSeconds(board.now),
    cycles: cpu.clock.cycles,
    instructions: cpu.clock.instructions,
    pc: cpu.state.pc,
    a: cpu.state.a & BYTE,
    registers: Object.fromEntries(
      device.registers.map(({ name, location }) => [name, peekLocation(cpu, location)]),
    ),
    ram: {
      common: bytes(COMMON_RAM, BANKED_RAM - COMMON_RAM),
      banks: Array.from({ length: device.banks }, (_, bank) => bytes(cellOf(BANKED_RAM, bank), BANK_BYTES)),
    },
    warnings: warningsOf(board),
    power: {
      normal: toSeconds(ticks.normal),
      dualClock: toSeconds(ticks.dualClock),
      powerDown: toSeconds(ticks.powerDown),
      off: toSeconds(ticks.off),
      meanMicroamps: power.meanMicroamps(ticks),
    },
    ...(power.spec.idle && { idleSeconds: toSeconds(ticks.idle ?? 0) }),
    ...(chip.own.lcd && { lcd: [...chip.own.lcd] }),
    ...(usbHost && {
      usb: {
        configured: usbHost.queue.state.configuration !== 0,
        ...(usbHost.enumerator.obstacle && { error: usbHost.enumerator.obstacle }),
        device: bytesToHex(usbHost.descriptors.device),
        configuration: bytesToHex(usbHost.descriptors.configuration),
        reportDescriptors: Object.values(usbHost.descriptors.reports).map((report) => bytesToHex(report)),
        reports: [...received.reports],
        text: usbHost.hid.desktop.state.text,
      },
    }),
    ...(ps2Host && {
      ps2: {
        bytes: bytesToHex(received.ps2Bytes.map(({ byte }) => byte)),
        text: ps2Host.desktop.state.text,
      },
    }),
    ...(received.peers.size > 0 && {
      peers: Object.fromEntries([...received.peers].map(([peer, log]) => [peer.name, runResult(peer, log)])),
    }),
  };
}
