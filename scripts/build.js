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
  // Dependencies are bundled and commands split apart, since loading files is most of a short run's time.
  async cli() {
    rmSync('dist/cli', { recursive: true, force: true });
    const { metafile } = await build({
      ...shared,
      entryPoints: ['src/node/em78.ts'],
      outdir: 'dist/cli',
      ...forNode,
      splitting: true,
      minifyWhitespace: true,
      metafile: true,
    });
    writeFileSync('dist/cli/licenses.txt', licensesOf(metafile));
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
