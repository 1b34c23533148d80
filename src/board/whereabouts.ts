import { type Firmware, placeOf } from '../asm/source-map.js';
import type { Chip } from '../chip/chip.js';
import type { LoggedWarning } from '../circuit/warning-log.js';
import { formatDuration } from '../circuit/time.js';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { hex } from '../diagnostics/hex.js';

/** The nearest label at or before an address. */
export function labelAt({ sourceMap }: Firmware, address: number): string | undefined {
  let nearest: { name: string; value: number } | undefined;
  for (const symbol of sourceMap?.symbols.values() ?? []) {
    if (symbol.kind === 'label' && symbol.value <= address && symbol.value > (nearest?.value ?? -1))
      nearest = symbol;
  }
  return sourceMap?.origins[address] && nearest?.name;
}

/** Such as `0x0042 in scan (main.asm:12)`. */
function describeAddress(firmware: Firmware, address: number): string {
  const label = labelAt(firmware, address);
  const place = placeOf(firmware, address);
  return [hex(address, 4), label && `in ${label}`, place && `(${place.file}:${place.line})`]
    .filter(Boolean)
    .join(' ');
}

/** Completes "the firmware is …". */
export function describeFirmware(firmware: Firmware, { cpu, power }: Chip): string {
  const where = describeAddress(firmware, cpu.state.pc);
  if (power.mode === 'off') return 'without power';
  if (power.mode === 'powerDown') return `asleep before ${where}`;
  const clock = power.mode === 'dualClock' ? ' on the slow clock' : '';
  return `running${clock} at ${where} with interrupts ${cpu.state.interruptsOn ? 'on' : 'off'}`;
}

export function warningDiagnostic(
  firmware: Firmware,
  { code, message, pc, time, count }: LoggedWarning,
): Diagnostic {
  const when = `at ${formatDuration(time)}, pc ${hex(pc, 4)}${count > 1 ? `, ${count} times` : ''}`;
  return { severity: 'warning', code, message: `${message} (${when})`, place: placeOf(firmware, pc) };
}
