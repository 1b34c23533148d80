import * as assembler from '../../src/firmware/asm/assemble.js';
import * as build from '../../src/firmware/build.js';
import * as images from '../../src/firmware/image/image.js';
import type { Board } from '../../src/board/board.js';
import { parseValueName } from '../../src/board/expression.js';
import { DEFAULT_DEVICE } from '../../src/devices/catalog.js';
import { parsePin } from '../../src/isa/pins.js';

// Most tests are about the default chip, so these supply it.
export const device = DEFAULT_DEVICE;
export const { decode, pins: PINS, packages: PACKAGES } = device;
export const [D_PLUS, D_MINUS] = device.usb!.lines;

export type Settings = Partial<build.BuildSettings & assembler.AssembleOptions>;

export const assemble = (source: string | Uint8Array, settings?: Settings) =>
  assembler.assemble(source, { device, ...settings });
export const buildFile = (file: string, content: string | Uint8Array, settings?: Settings) =>
  build.buildFile(file, content, { device, ...settings });
export const blankImage = () => images.blankImage(device);
export const imageOfWords = (words: ArrayLike<number>) => images.imageOfWords(device, words);

export const pinNamed = (name: string) => parsePin(name)!;
export const maskOf = (name: string) =>
  device.registers.flatMap(({ fields }) => fields).find((field) => field.name === name)!.mask;
export const readRegister = (board: Board, name: string) =>
  parseValueName(board.firmware, `$${name}`).value(board);
