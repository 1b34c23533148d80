import { MILLISECOND } from '../../base/time.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import type { Cpu } from '../../sim/cpu/cpu.js';
import { consume } from '../../sim/cpu/unwritten.js';
import { EEPROM_CELLS } from './description.js';
import { RA } from './registers.js';

const ERASED = 0xff;

enum Command {
  Read,
  Write,
  Erase,
  Disable,
}
const MILLISECONDS = [1, 9, 128];

/** Four bytes, seen through 0x2C–0x2F of bank 3. A command takes effect when its time is up. */
export class Eeprom {
  readonly cells = new Uint8Array(EEPROM_CELLS.length).fill(ERASED);
  private readonly timer: EventTimer;

  constructor(
    private readonly cpu: Cpu,
    private readonly present: boolean,
  ) {
    cpu.circuit.store.keep('eeprom', { cells: this.cells });
    this.timer = cpu.circuit.scheduler.timer('eeprom', () => this.finish());
    cpu.io.of(RA).accept = (value) => this.begin(value & RA.EE_COMMAND.mask);
  }

  reset(): void {
    this.timer.cancel();
  }

  /** Gives RA's new value. */
  private begin(command: Command): number {
    const { cpu } = this;
    const control = cpu.io.of(RA);
    const updated = (control.value & ~RA.EE_COMMAND.mask) | command;
    if (!cpu.io.has(RA.EE_OK)) {
      const running = Command[cpu.io.get(RA.EE_COMMAND)].toLowerCase();
      cpu.warn(
        'eeprom-busy',
        `the EEPROM ignored a command, since a ${running} was still running; wait for EE_OK`,
      );
      return control.value;
    }
    if (command === Command.Disable) return updated;
    if (!this.present) {
      cpu.warn('missing-peripheral', 'the EM78M611EA has no EEPROM');
      return updated;
    }
    if (command === Command.Write && this.cells.some((cell) => cell !== ERASED)) {
      cpu.warn('eeprom-not-erased', 'the EEPROM is written without being erased first');
    }
    this.timer.after(MILLISECONDS[command] * MILLISECOND);
    return updated & ~RA.EE_OK.mask;
  }

  private finish(): void {
    const { cpu, cells } = this;
    const command: Command = cpu.io.get(RA.EE_COMMAND);
    if (command === Command.Read)
      cells.forEach((byte, index) => cpu.storeByHardware(EEPROM_CELLS[index], byte, 'an EEPROM read'));
    else
      cells.set(
        cells.map((_, index) => (command === Command.Erase ? ERASED : consume(cpu, EEPROM_CELLS[index]))),
      );
    cpu.io.put(RA.EE_OK, true);
  }
}
