import { type Bytes, bytes, type Code, encode, END, I32, unsigned } from './code.js';

/** Every function gives one number. */
export interface WasmFunction {
  parameters: number;
  body: Bytes;
}

enum Section {
  Types = 1,
  Imports = 2,
  Functions = 3,
  Exports = 7,
  Bodies = 10,
}

const MAGIC_AND_VERSION = '\0asm\x01\0\0\0';
const FUNCTION_TYPE = '\x60';
const FUNCTION = '\0';
const MEMORY_OF_ANY_SIZE = '\x02\0\0';

/** `variables` includes the parameters. */
export function wasmFunction(parameters: number, variables: number, code: Code): WasmFunction {
  // Unlike `+`, `join` makes one flat string, and so lets go of the many pieces.
  return {
    parameters,
    body: sized([list([unsigned(variables - parameters) + I32]), encode(code), END].join('')),
  };
}

/**
 * A module that imports `host.memory`, then functions of `host`, and exports its own first function as `main`.
 * Functions are numbered in that order.
 */
export function encodeModule(
  imports: { name: string; parameters: number }[],
  functions: WasmFunction[],
): Uint8Array {
  // The type with n parameters is number n.
  const mostParameters = Math.max(...[...imports, ...functions].map(({ parameters }) => parameters));
  const type = (count: number): Bytes => FUNCTION_TYPE + sized(I32.repeat(count)) + sized(I32);
  const ofHost = (name: string): Bytes => sized('host') + sized(name);
  const sections: [Section, Bytes[]][] = [
    [Section.Types, Array.from({ length: mostParameters + 1 }, (_, count) => type(count))],
    [
      Section.Imports,
      [
        ofHost('memory') + MEMORY_OF_ANY_SIZE,
        ...imports.map(({ name, parameters }) => ofHost(name) + FUNCTION + unsigned(parameters)),
      ],
    ],
    [Section.Functions, functions.map(({ parameters }) => unsigned(parameters))],
    [Section.Exports, [sized('main') + FUNCTION + unsigned(imports.length)]],
    [Section.Bodies, functions.map(({ body }) => body)],
  ];
  return toArray(MAGIC_AND_VERSION + sections.map(([id, items]) => bytes(id) + sized(list(items))).join(''));
}

function sized(content: Bytes): Bytes {
  return unsigned(content.length) + content;
}

function list(items: Bytes[]): Bytes {
  return unsigned(items.length) + items.join('');
}

function toArray(content: Bytes): Uint8Array {
  const array = new Uint8Array(content.length);
  for (let index = 0; index < array.length; index++) array[index] = content.charCodeAt(index);
  return array;
}
