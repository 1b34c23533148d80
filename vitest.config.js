import { readdirSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { build } from 'esbuild';
import { defineConfig } from 'vitest/config';

const COMPILED = resolve('.cache/src');

/** Vitest makes each use of an import a call to a getter, which slows the emulator severalfold. So Node loads src/. */
const compiledSource = {
  name: 'compiled-source',
  enforce: 'pre',
  async buildStart() {
    const paths = readdirSync('src', { recursive: true }).filter((path) => /(?<!\.test)\.ts$/.test(path));
    const entryPoints = paths.map((path) => join('src', path));
    rmSync(COMPILED, { recursive: true, force: true });
    // As in a release, constants are put in place. Splitting keeps one copy of each module.
    const bundling = {
      bundle: true,
      splitting: true,
      minifySyntax: true,
      packages: 'external',
      platform: 'node',
    };
    await build({ entryPoints, outdir: COMPILED, format: 'esm', sourcemap: 'inline', ...bundling });
  },
  resolveId(source, importer) {
    const path = source.startsWith('.') && importer && relative('src', resolve(dirname(importer), source));
    return path && !path.startsWith('..') ? join(COMPILED, path) : undefined;
  },
};

export default defineConfig({
  plugins: [compiledSource],
  test: {
    server: { deps: { external: [/\.cache.src/] } },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          isolate: false,
          // Many of these wait for a command that they have started.
          maxWorkers: availableParallelism() + 1,
          include: ['{src,web,test}/**/*.test.ts'],
          exclude: ['test/system/**'],
          setupFiles: ['test/support/seed.ts'],
        },
      },
      {
        extends: true,
        test: {
          name: 'system',
          include: ['test/system/**/*.test.ts'],
          fileParallelism: false,
          testTimeout: 300_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
