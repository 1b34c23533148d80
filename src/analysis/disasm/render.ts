import { hex } from '../../base/hex.js';
import type { Firmware, SourceSymbol } from '../../firmware/firmware.js';
import { BLANK_WORD, COMMON_RAM, isHardware } from '../../isa/core.js';
import type { Device } from '../../isa/device.js';
import { pinName } from '../../isa/pins.js';
import { SPACES } from '../../isa/registers.js';
import { type Survey, survey } from './survey.js';

/** What is known about one word beyond its bits. */
export interface Naming {
  /** How to write the target of a JMP or CALL. The default is its 10 bits. */
  target?: string;
  /** Whether the extra registers are selected. */
  extra?: boolean;
  /** The name of a RAM address, or of a bit of one. */
  variable?(address: number, bit?: number): string | undefined;
}

/** One word as source, such as `JBS STATUS,Z`, with the names of the built-in header. */
export function renderWord(device: Device, word: number, naming: Naming = {}): string {
  const decoded = device.decode(word);
  if (!decoded) return `DW ${hex(word, 4)}`;
  const { instruction, operand, bit } = decoded;
  const register =
    (naming.extra && isHardware(operand) && device.registerAt(SPACES.extra + operand)) ||
    device.registerAt(operand);
  const registerName = (): string => register?.alias ?? naming.variable?.(operand) ?? hex(operand);
  const bitName = (): string => {
    const pin = device.ports.find(({ data }) => data === register)?.pins.find((each) => (each & 7) === bit);
    if (pin !== undefined) return pinName(pin);
    const field = register?.fields.find((entry) => entry.bit === bit && entry.width === 1);
    return field?.name ?? naming.variable?.(operand, bit) ?? `${bit}`;
  };
  const operands = instruction.syntax.replace(/@k|[rbnk]/g, (part) => {
    if (part === 'r') return registerName();
    if (part === 'b') return bitName();
    if (part === 'n') return device.registerAt(SPACES.control + operand)?.alias ?? hex(operand);
    return part === 'k' ? (naming.target ?? hex(operand, 3)) : `@${hex(operand)}`;
  });
  return `${instruction.mnemonic} ${operands}`.trimEnd();
}

export function namingAt({ landings, labels, extra }: Survey, address: number): Naming {
  const landing = landings.get(address);
  const target = landing === undefined ? undefined : (labels.get(landing) ?? hex(landing, 4));
  return { target, extra: extra.has(address) };
}

export interface Renderer {
  /** The instruction at an address, with register, bit, variable and label names. */
  render(address: number): string;
  /** By address: the source's labels, and made-up ones such as `sub_0123` for other targets. */
  labels: ReadonlyMap<number, string>;
}

/** Analyses the firmware once, so keep the result. */
export function createRenderer(firmware: Firmware): Renderer {
  const facts = survey(firmware);
  const variables = new Map<number, SourceSymbol[]>();
  for (const symbol of firmware.sourceMap?.symbols.values() ?? []) {
    const isVariable = (symbol.isRegister || symbol.bit !== undefined) && symbol.value >= COMMON_RAM;
    if (isVariable) variables.set(symbol.value, [...(variables.get(symbol.value) ?? []), symbol]);
  }
  const render = (address: number): string => {
    const words = firmware.sourceMap?.origins[address]?.place.lineText?.toUpperCase().match(/[\w.]+/g);
    // Each bank may have its own variable at an address; the source line says which is meant.
    const variable = (register: number, bit?: number): string | undefined => {
      const names = (variables.get(register) ?? [])
        .filter((symbol) => symbol.bit === bit)
        .map(({ name }) => name);
      return names.length === 1 ? names[0] : names.find((name) => words?.includes(name.toUpperCase()));
    };
    return renderWord(firmware.image.device, firmware.image.words[address] ?? BLANK_WORD, {
      ...namingAt(facts, address),
      variable,
    });
  };
  return { render, labels: facts.labels };
}
