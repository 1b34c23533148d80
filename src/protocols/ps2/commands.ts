export const Ps2Command = {
  mouseStatus: 0xe9,
  /** Asks a mouse for one packet. */
  poll: 0xeb,
  leaveWrapMode: 0xec,
  setLeds: 0xed,
  /** A mouse takes it as the start of wrap mode, in which it echoes every byte. */
  echo: 0xee,
  selectCodeSet: 0xf0,
  identify: 0xf2,
  setRate: 0xf3,
  enable: 0xf4,
  resend: 0xfe,
  reset: 0xff,
} as const;

export const Reply = {
  testPassed: 0xaa,
  acknowledge: 0xfa,
  error: 0xfc,
  resend: 0xfe,
  overrun: 0xff,
} as const;

export type DeviceKind = 'keyboard' | 'mouse';

/** What Linux takes as the first byte of an ID. */
export const KNOWN_IDS: Record<DeviceKind, readonly number[]> = {
  keyboard: [0xab, 0xac, 0x2b, 0x5d, 0x60, 0x47],
  mouse: [0x00, 0x03, 0x04, 0xff],
};

/** One byte from the host. */
export interface Request {
  byte: number;
  /** The command whose argument it is, if any. */
  argumentOf: number | null;
}

const FIRST_COMMAND: Record<DeviceKind, number> = { keyboard: 0xed, mouse: 0xe6 };

const REQUIRED_COMMANDS: Record<DeviceKind, readonly number[]> = {
  keyboard: [0xed, 0xee, 0xf0, 0xf2, 0xf3, 0xf4, 0xf5, 0xf6, 0xff],
  mouse: [0xe6, 0xe7, 0xe8, 0xe9, 0xea, 0xeb, 0xec, 0xee, 0xf0, 0xf2, 0xf3, 0xf4, 0xf5, 0xf6, 0xff],
};

/** For each command that has an argument, the values that every device takes. */
const REQUIRED_ARGUMENTS: Record<DeviceKind, Partial<Record<number, (value: number) => boolean>>> = {
  keyboard: {
    0xed: (leds) => leds < 8,
    0xf0: (codeSet) => codeSet === 0 || codeSet === 2,
    0xf3: (typematic) => typematic < 0x80,
  },
  mouse: {
    0xe8: (resolution) => resolution < 4,
    0xf3: (rate) => [10, 20, 40, 60, 80, 100, 200].includes(rate),
  },
};

/** A command in the place of an argument ends the command before it. */
export function isArgument(device: DeviceKind, command: number, byte: number): boolean {
  return command in REQUIRED_ARGUMENTS[device] && byte < FIRST_COMMAND[device];
}

/** Whether a sound device must take it. To anything else, a refusal is a right answer. */
export function isRequired(device: DeviceKind, { byte, argumentOf }: Request): boolean {
  if (argumentOf === null) return REQUIRED_COMMANDS[device].includes(byte);
  return REQUIRED_ARGUMENTS[device][argumentOf]?.(byte) ?? false;
}

/** How many bytes follow the acknowledgement. */
export function replyLength(device: DeviceKind, { byte, argumentOf }: Request, packetBytes: number): number {
  if (byte === Ps2Command.identify) return device === 'keyboard' ? 2 : 1;
  if (device === 'mouse' && byte === Ps2Command.poll) return packetBytes;
  if (device === 'mouse') return byte === Ps2Command.mouseStatus ? 3 : 0;
  return argumentOf === Ps2Command.selectCodeSet && byte === 0 ? 1 : 0;
}
