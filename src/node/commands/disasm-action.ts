import { disassemble } from '../../disasm/disassemble.js';
import { protectInputs, writeWhole } from '../output-files.js';
import { loadFirmware } from '../load-firmware.js';
import { print } from '../terminal.js';
import type { DisasmFlags } from './disasm.js';

export function runDisasm(path: string, flags: DisasmFlags): void {
  const firmware = loadFirmware(path, flags);
  const source = disassemble(firmware);
  if (flags.output === undefined) return print(source.trimEnd());
  protectInputs([{ path: flags.output }], [path, ...(firmware.sourceMap?.files.keys() ?? [])]);
  writeWhole(flags.output, source);
}
