import type { Diagnostic } from '../base/diagnostic.js';
import { hex } from '../base/hex.js';
import { formatDuration } from '../base/time.js';
import { describeAddress, type Firmware, placeOf } from '../firmware/firmware.js';
import type { Chip } from '../sim/chip.js';
import type { LoggedWarning } from '../sim/circuit/warning-log.js';

interface Named {
  prefix: string;
  name: string;
}

/** Completes "the firmware is …". */
export function describeFirmware(firmware: Firmware, { cpu, power }: Chip): string {
  const where = describeAddress(firmware, cpu.state.pc);
  if (power.mode === 'off') return 'without power';
  if (power.isHeld) return 'held in reset';
  if (power.mode === 'powerDown') return `asleep before ${where}`;
  if (power.mode === 'idle') return `idle before ${where}`;
  const clock = power.mode === 'dualClock' ? ' on the slow clock' : '';
  return `running${clock} at ${where} with interrupts ${cpu.state.interruptsOn ? 'on' : 'off'}`;
}

/** Such as "at 5 ms the firmware on pad is asleep before …". */
export function describeMoment(board: Named & { firmware: Firmware; chip: Chip; now: number }): string {
  const doing = describeFirmware(board.firmware, board.chip);
  return `at ${formatDuration(board.now)} the firmware${onPeer(board)} is ${doing}`;
}

/** Such as " on pad", and nothing for the main board. */
export function onPeer({ prefix, name }: Named): string {
  return prefix && ` on ${name}`;
}

export function warningDiagnostic(
  { firmware, prefix, name }: Named & { firmware: Firmware },
  { code, message, pc, time, count }: LoggedWarning,
): Diagnostic {
  const when = `${prefix && `on ${name} `}at ${formatDuration(time)}, pc ${hex(pc, 4)}${count > 1 ? `, ${count} times` : ''}`;
  return { severity: 'warning', code, message: `${message} (${when})`, place: placeOf(firmware, pc) };
}
