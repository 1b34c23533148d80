import type { TimeInModes } from '../../chip/peripherals/power.js';
import { MILLISECOND, SECOND } from '../../circuit/time.js';
import { led } from '../../parts/led.js';
import { encodeSwitches, hasLeds } from '../../usb/report.js';
import { Page, usageOf } from '../../usb/usages.js';
import type { Probe } from './probe.js';
import { stimuliOf } from './stimuli.js';

/** USB 1.1 section 7.2.3 allows 500 µA, averaged over a second. Later versions allow every device 2.5 mA. */
const ALLOWED_MICROAMPS = 500;
const TOLERATED_MICROAMPS = 2500;
const SELF_POWERED = 0x40;
const SETTLE = 100 * MILLISECOND;
const LOCK_LEDS = [1, 2, 3].map((id) => usageOf(Page.led, id));

export function checkSuspend(probe: Probe): void {
  const { host, board, verdicts, descriptors } = probe;
  if (!suspend(probe, true)) return;
  if ((descriptors.configuration[7] & SELF_POWERED) === 0) checkCurrent(probe);

  // Short, so that a firmware that fails with time alone is not blamed twice.
  suspend(probe, true);
  host.resume();
  board.runFor(SETTLE);
  const answer = probe.misbehaviour();
  if (answer) {
    const message = `after a suspend and a resume, the device fails ${answer.name}: ${answer.outcome}`;
    const hint = 'when SUSPENDED clears, go back to the resonator and to serving endpoint 0';
    verdicts.accuse({ code: 'usb-resume', message, hint, address: board.chip.cpu.state.pc });
  }

  // The controller itself warns if a key now wakes the host.
  for (const { input } of stimuliOf(board).slice(0, 1)) {
    suspend(probe, false);
    board.act(input);
    board.runFor(SETTLE);
  }
}

/** With the keyboard's LEDs lit. False if the bus does not stay suspended. */
function suspend(probe: Probe, allowWakeup: boolean): boolean {
  const { host, board } = probe;
  probe.rewind();
  for (const hid of probe.interfaces) {
    const layout = hid.report.reports.find(hasLeds);
    if (layout) host.hid.sendOutput(hid, encodeSwitches(layout, LOCK_LEDS), '');
  }
  board.runFor(SETTLE);
  host.suspend(allowWakeup);
  board.runFor(SETTLE);
  return host.port.phase === 'suspended';
}

function checkCurrent({ board, host, verdicts }: Probe): void {
  const { power, cpu } = board.chip;
  const before = power.timeInModes();
  const lit = (): string[] =>
    board.config.parts
      .filter(({ kind, name }) => kind === led && board.read(name, 'lit'))
      .map(({ name }) => name);
  const litBefore = lit();
  board.runFor(SECOND);
  if (host.port.phase !== 'suspended')
    return verdicts.doubt(
      'usb-suspend-current',
      'the device ends a suspend by itself, so its current was not measured',
    );

  const after = power.timeInModes();
  const spent = Object.fromEntries(
    Object.entries(after).map(([mode, ticks]) => [mode, ticks - before[mode as keyof TimeInModes]]),
  ) as TimeInModes;
  const microamps = power.meanMicroamps(spent);
  const message = `while suspended, the chip runs at full speed ${Math.round((100 * spent.normal) / SECOND)}% of the time and may draw ${(microamps / 1000).toFixed(1)} mA; USB allows 0.5 mA`;
  const accuse = (text: string, hint: string): void =>
    verdicts.accuse({
      code: 'usb-suspend-current',
      severity: 'warning',
      message: text,
      hint,
      address: cpu.state.pc,
    });
  if (microamps > TOLERATED_MICROAMPS)
    accuse(message, 'while SUSPENDED is set, sleep or run on the slow clock');
  // The chip's figures are upper limits, so a little above the limit proves nothing.
  else if (microamps > ALLOWED_MICROAMPS) verdicts.doubt('usb-suspend-current', message);
  const staysLit = lit().filter((name) => litBefore.includes(name));
  if (staysLit.length > 0)
    accuse(
      `while suspended, these LEDs stay lit: ${staysLit.join(', ')}`,
      'turn them off when SUSPENDED is set, and on again afterwards',
    );
}
