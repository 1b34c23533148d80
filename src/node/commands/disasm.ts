import { disassemble } from '../../analysis/disasm/disassemble.js';
import { EXIT, type ExitStatus } from '../exit.js';
import type { FirmwareFlags } from '../flags.js';
import { inputsOf, loadFirmware } from '../load-firmware.js';
import { protectInputs, writeAll } from '../output-files.js';
import { print } from '../terminal.js';

export function run(path: string, flags: FirmwareFlags & { output?: string }): ExitStatus {
  const firmware = loadFirmware(path, flags);
  const source = disassemble(firmware);
  if (flags.output === undefined) print(source.trimEnd());
  else {
    protectInputs([{ path: flags.output }], inputsOf(path, firmware));
    writeAll([{ path: flags.output, data: source }]);
  }
  return EXIT.fine;
}
