import { ESLint } from 'eslint';
import { expect, it } from 'vitest';

it.each([
  ['src/isa/core.ts', '../sim/chip.js', 'only from the folders listed above it'],
  ['src/parts/led.ts', '../devices/catalog.js', 'only from the folders listed above it'],
  ['src/board/pacer.ts', '../devices/em78m611e/adc.js', 'Only the catalog'],
  ['src/isa/core.ts', './device.js', 'closes a circle: src/isa/core.ts → src/isa/device.ts'],
])('%s may not import %s, even for a type', async (filePath, path, message) => {
  const [{ messages }] = await new ESLint().lintText(`export type { Some } from '${path}';\n`, { filePath });
  expect(messages.map((each) => each.message)).toEqual([expect.stringContaining(message)]);
});
