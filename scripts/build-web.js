// Builds the workbench into dist/web: static files that any file server can serve.
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { licensesOf } from './licenses.js';

const OUT = 'dist/web';

export async function buildWeb(shared) {
  rmSync(OUT, { recursive: true, force: true });
  const { metafile } = await build({
    ...shared,
    entryPoints: [
      { in: 'web/workbench.tsx', out: 'workbench' },
      { in: 'web/styles/workbench.css', out: 'workbench' },
      { in: 'web/worker/main.ts', out: 'worker' },
    ],
    outdir: OUT,
    // The page and the worker share the chips' descriptions and much else.
    splitting: true,
    chunkNames: 'shared-[hash]',
    platform: 'browser',
    tsconfig: 'web/tsconfig.json',
    minify: true,
    metafile: true,
    legalComments: 'none',
    define: { EXAMPLE_FILES: JSON.stringify(exampleFiles()) },
  });
  for (const name of ['index.html', 'icon.svg']) copyFileSync(`web/${name}`, `${OUT}/${name}`);
  writeFileSync(`${OUT}/licenses.txt`, licensesOf(metafile));
}

function exampleFiles() {
  const paths = readdirSync('examples', { recursive: true }).map((path) => path.replaceAll('\\', '/'));
  const wanted = paths.filter((path) => /\.(asm|inc)$|(board|\.test)\.yaml$/.test(path)).sort();
  return Object.fromEntries(
    wanted.map((path) => [path, readFileSync(`examples/${path}`, 'utf8').replaceAll('\r', '')]),
  );
}
