// Builds dist/. With arguments, only the named targets.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import process from 'node:process';
import { build } from 'esbuild';
import { buildWeb } from './build-web.js';
import { licensesOf } from './licenses.js';

// minifySyntax puts constants in place, which the interpreter's loop needs: a bundle would make them variables.
const shared = { bundle: true, minifySyntax: true, format: 'esm', target: 'es2023', logLevel: 'warning' };
// Bundled CommonJS packages still call require.
const forNode = {
  platform: 'node',
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
};

const targets = {
  // One script with its dependencies, since loading files is most of a short run's time. See src/node/em78.ts.
  async cli() {
    rmSync('dist/cli', { recursive: true, force: true });
    const inCli = { ...shared, platform: 'node', outdir: 'dist/cli' };
    await build({ ...inCli, entryPoints: ['src/node/em78.ts'], format: 'cjs' });
    const { metafile, outputFiles } = await build({
      ...inCli,
      write: false,
      entryPoints: ['src/node/main.ts'],
      format: 'iife',
      globalName: 'em78',
      banner: { js: '(function (require, bundleUrl) { "use strict";' },
      footer: { js: 'return em78; })' },
      define: { 'import.meta.url': 'bundleUrl' },
      supported: { 'dynamic-import': false },
      legalComments: 'none',
      minifyWhitespace: true,
      metafile: true,
    });
    // ASCII is read several times as fast, and esbuild leaves other characters in regular expressions.
    const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
    writeFileSync(outputFiles[0].path, outputFiles[0].text.replace(/[\x80-\uffff]/g, escape));
    writeFileSync('dist/cli/package.json', '{ "type": "commonjs" }\n');
    writeFileSync('dist/cli/licenses.txt', licensesOf(metafile));
    const typical = [
      ['run', 'examples/keyboard/main.asm', '--type', 'a'],
      ['run', 'examples/wireless/main.asm', '--for', '300ms'],
      ['test', 'examples/joystick'],
    ];
    const script = `require('./dist/cli/em78.js').writeBytecode(${JSON.stringify(typical)})`;
    execFileSync(process.execPath, ['-e', script], { stdio: 'pipe' });
  },

  web: () => buildWeb(shared),

  async library() {
    await build({
      ...shared,
      entryPoints: ['src/index.ts'],
      outfile: 'dist/index.js',
      platform: 'neutral',
      packages: 'external',
    });
  },

  types() {
    rmSync('dist/types', { recursive: true, force: true });
    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { stdio: 'inherit' });
  },
};

/** Programs for working on em78 itself. They are built only by name. */
const tools = Object.fromEntries(
  Object.entries({
    bench: 'bench/main.ts',
    generate: 'scripts/generate.ts',
    mutants: 'scripts/mutants.ts',
  }).map(([name, entry]) => [
    name,
    () =>
      build({
        ...shared,
        ...forNode,
        entryPoints: [entry],

        external: ['typescript'],
        outfile: `.cache/${name}.js`,
      }),
  ]),
);

const named = process.argv.slice(2);
const builders = { ...targets, ...tools };
for (const name of named.length > 0 ? named : Object.keys(targets)) await builders[name]();
