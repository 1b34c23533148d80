import type { Timer } from '../../circuit/scheduler.js';
import { MILLISECOND } from '../../circuit/time.js';
import { cellOf } from '../../isa/memory.js';
import { fieldReader, maskOf } from '../../isa/registers.js';
import type { Cpu } from '../cpu/cpu.js';
import { consume } from '../cpu/unwritten.js';
import type { IoRegister } from '../io-registers.js';

export const EEPROM_BYTES = 4;
const ERASED = 0xff;
const WINDOW = cellOf(0x2c, 3);
const OK = maskOf('EE_OK');
const COMMAND = maskOf('EE_COMMAND');
const commandOf = fieldReader('EE_COMMAND');

enum Command {
  Read,
  Write,
  Erase,
  Disable,
}
const MILLISECONDS = [1, 9, 128];

/** Four bytes, seen through 0x2C–0x2F of bank 3. A command takes effect when its time is up. */
export class Eeprom {
  readonly cells = new Uint8Array(EEPROM_BYTES).fill(ERASED);
  private readonly timer: Timer;
  private readonly control: IoRegister;

  constructor(
    private readonly cpu: Cpu,
    private readonly present: boolean,
  ) {
    cpu.circuit.store.keep('eeprom', { cells: this.cells });
    this.timer = cpu.circuit.scheduler.timer('eeprom', () => this.finish());
    this.control = cpu.io.named('RA');
    this.control.accept = (value) => this.begin(commandOf(value));
  }

  reset(): void {
    this.timer.cancel();
  }

  /** Gives RA's new value. */
  private begin(command: Command): number {
    const { cpu, control } = this;
    const updated = (control.value & ~COMMAND) | command;
    if (!control.has(OK)) {
      const running = Command[commandOf(control.value)].toLowerCase();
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
    return updated & ~OK;
  }

  private finish(): void {
    const { cpu, cells, control } = this;
    const command: Command = commandOf(control.value);
    if (command === Command.Read)
      cells.forEach((byte, index) => cpu.storeByHardware(WINDOW + index, byte, 'an EEPROM read'));
    else
      cells.set(cells.map((_, index) => (command === Command.Erase ? ERASED : consume(cpu, WINDOW + index))));
    control.put(OK, true);
  }
}
