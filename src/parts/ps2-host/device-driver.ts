import type { Desktop } from '../keyboard/desktop.js';

/** Turns the bytes that answer no command into keys and controls. */
export interface DeviceDriver {
  readonly desktop: Desktop;
  /** How many bytes of its data the device repeats when asked to resend. */
  readonly packetBytes: number;
  /** A packet or a scan code has begun. */
  readonly isMidway: boolean;
  take(byte: number): void;
  /** Forgets what the device has said, and lets go of what it held down. */
  reset(): void;
  /** Sets the device up after its self-test. */
  start(): void;
  /** The device has sent all of its reply to a command. */
  replied?(command: number, reply: readonly number[]): void;
  /** A byte of a packet is lost for good. */
  skip?(): void;
  /** The device will not finish a packet that it has begun. */
  dropPacket?(): void;
}

export interface DriverEvents {
  send(bytes: number[]): void;
  /** The device has announced that it passed its self-test. */
  restarted(): void;
}
