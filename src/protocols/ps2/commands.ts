export const Ps2Command = {
  mouseStatus: 0xe9,
  setLeds: 0xed,
  identify: 0xf2,
  enable: 0xf4,
  resend: 0xfe,
  reset: 0xff,
} as const;

export const Reply = { testPassed: 0xaa, acknowledge: 0xfa, resend: 0xfe } as const;

export type DeviceKind = 'keyboard' | 'mouse';

/** How many bytes follow the acknowledgement of a command. */
export function replyLength(device: DeviceKind, command: number): number {
  if (command === Ps2Command.identify) return device === 'keyboard' ? 2 : 1;
  return device === 'mouse' && command === Ps2Command.mouseStatus ? 3 : 0;
}
