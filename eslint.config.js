import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** The folders of src/, lowest first. A folder imports only from the rows above its own. */
const LAYERS = [
  ['diagnostics', 'isa'],
  ['image'],
  ['asm', 'disasm'],
  ['circuit'],
  ['usb', 'ps2'],
  ['chip'],
  ['parts'],
  ['board'],
  ['trace', 'check', 'debug', 'scenario', 'usbip'],
  ['api'],
  ['node'],
];

const TESTS = ['**/*.test.ts', 'test/**'];
const NO_NODE = { regex: '^node:', message: 'Only src/node may use Node: the rest also runs in a browser.' };

const folderRules = LAYERS.slice(0, -1).flatMap((row, index) =>
  row.map((folder) => {
    const forbidden = LAYERS.slice(index)
      .flat()
      .filter((other) => other !== folder);
    const layering = {
      regex: `^(\\.\\./)+((${forbidden.join('|')})/|index\\.js$)`,
      message: `src/${folder} may import only from the folders listed above it in eslint.config.js.`,
    };
    return {
      files: [`src/${folder}/**`],
      ignores: TESTS,
      rules: {
        'no-restricted-imports': ['error', { patterns: [NO_NODE, layering] }],
        'no-restricted-globals': ['error', 'process', 'Buffer', 'Date', 'performance'],
        'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
      },
    };
  }),
);

export default defineConfig(
  { ignores: ['dist', 'coverage', '.cache'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ['**/*.{ts,tsx}'],
    ignores: TESTS,
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: TESTS, rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  folderRules,
);
