import { hex } from '../../base/hex.js';
import type { Firmware, SourceSymbol } from '../../firmware/firmware.js';
import type { Image } from '../../firmware/image/image.js';
import { BLANK_WORD, COMMON_RAM, isHardware } from '../../isa/core.js';
import type { Device } from '../../isa/device.js';
import { pinName } from '../../isa/pins.js';
import { locationOf, type Register, SPACES } from '../../isa/registers.js';
import { selectOf } from '../flow/banks.js';
import { type Survey, survey } from './survey.js';

/** What is known about one word beyond its bits. */
export interface Naming {
  /** How to write the target of a jump or a call. The default is its 10 bits; a long one then stays a `DW`. */
  target?: string;
  /** Whether the extra registers are selected. */
  extra?: boolean;
  /** The bank of hardware registers. Without it, those of a chip with several have no names. */
  bank?: number;
  /** For source without the built-in header: registers and bits are numbers. */
  isBare?: boolean;
  /** The name of a RAM address, or of a bit of one. */
  variable?(address: number, bit?: number): string | undefined;
}

/** One word as source, such as `JBS STATUS,Z`, with the names of the built-in header. */
export function renderWord(device: Device, word: number, naming: Naming = {}): string {
  const decoded = device.decode(word);
  if (!decoded || (decoded.instruction.words === 2 && naming.target === undefined))
    return `DW ${hex(word, 4)}`;
  const { instruction, operand, bit } = decoded;
  const registerIn = (space: 'file' | 'control'): Register | undefined => {
    const bank = selectOf(device, space, operand) ? naming.bank : 0;
    return naming.isBare || bank === undefined
      ? undefined
      : device.registerAt(locationOf(space, operand, bank));
  };
  const register =
    (naming.extra && isHardware(operand) && device.registerAt(SPACES.extra + operand)) || registerIn('file');
  const registerName = (): string => register?.alias ?? naming.variable?.(operand) ?? hex(operand);
  const bitName = (): string => {
    const pin = device.ports.find(({ data }) => data === register)?.pins.find((each) => (each & 7) === bit);
    if (pin !== undefined) return pinName(pin);
    const field = register?.fields.find((entry) => entry.bit === bit && entry.width === 1);
    return field?.name ?? naming.variable?.(operand, bit) ?? `${bit}`;
  };
  const operands = instruction.syntax.replace(/@k|[rbnkm]/g, (part) => {
    if (part === 'r') return registerName();
    if (part === 'b') return bitName();
    if (part === 'n') return registerIn('control')?.alias ?? hex(operand);
    if (part === 'm') return `${operand}`;
    return part === 'k' ? (naming.target ?? hex(operand, 3)) : `@${hex(operand)}`;
  });
  return `${instruction.mnemonic} ${operands}`.trimEnd();
}

export function namingAt({ landings, labels, extra, banks }: Survey, address: number): Naming {
  const landing = landings.get(address);
  const target = landing === undefined ? undefined : (labels.get(landing) ?? hex(landing, 4));
  return { target, extra: extra.has(address), bank: banks.get(address) };
}

export interface Renderer {
  /** The instruction at an address, with register, bit, variable and label names. Empty for a second word. */
  render(address: number): string;
  /** By address: the source's labels, and made-up ones such as `sub_0123` for other targets. */
  labels: ReadonlyMap<number, string>;
}

/** Whether the flow has a say in how a word reads: it may have a target or a hardware register, or be an address. */
function needsSurvey({ device: { decode }, words }: Image, address: number): boolean {
  const decoded = decode(words[address]);
  if (!decoded || decode(words[address - 1])?.instruction.words === 2) return true;
  const { syntax } = decoded.instruction;
  return syntax === 'k' || syntax === 'n' || (syntax.includes('r') && isHardware(decoded.operand));
}

/** Analyses the firmware once, when that is first needed, so keep the result. */
export function createRenderer(firmware: Firmware): Renderer {
  let surveyed: Survey | undefined;
  const getSurvey = (): Survey => (surveyed ??= survey(firmware));
  const variables = new Map<number, SourceSymbol[]>();
  for (const symbol of firmware.sourceMap?.symbols.values() ?? []) {
    const isVariable = (symbol.isRegister || symbol.bit !== undefined) && symbol.value >= COMMON_RAM;
    if (isVariable) variables.set(symbol.value, [...(variables.get(symbol.value) ?? []), symbol]);
  }
  const render = (address: number): string => {
    const facts = needsSurvey(firmware.image, address) ? getSurvey() : undefined;
    if (facts?.addressWords.has(address)) return '';
    // Each bank may have its own variable at an address; the source says which is meant.
    const variable = (register: number, bit?: number): string | undefined => {
      const named = (variables.get(register) ?? []).filter((symbol) => symbol.bit === bit);
      return (named.length === 1 ? named[0] : named.find(({ registerAt }) => registerAt.includes(address)))
        ?.name;
    };
    return renderWord(firmware.image.device, firmware.image.words[address] ?? BLANK_WORD, {
      ...(facts && namingAt(facts, address)),
      variable,
    });
  };
  return {
    render,
    get labels() {
      return getSurvey().labels;
    },
  };
}
