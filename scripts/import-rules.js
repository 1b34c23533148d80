// The plugins that find import circles pass over imports of types, and a circle of types tangles a design as much.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import typescript from 'typescript';

const cache = new Map();

/** The project's own files that a text imports, in any way, each with its offset. */
function importsOf(file, text) {
  return typescript.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    const stem = join(dirname(file), fileName).replaceAll(sep, '/').replace(/\.js$/, '');
    const target = fileName.startsWith('.') && [`${stem}.ts`, `${stem}.tsx`].find(existsSync);
    return target ? { target, pos } : [];
  });
}

function pathBetween(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  if (!cache.has(from)) cache.set(from, importsOf(from, readFileSync(from, 'utf8')));
  for (const { target } of cache.get(from)) {
    const rest = pathBetween(target, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

function faultOf(file, target, layers) {
  const [from, to] = [file, target].map((path) => /^src\/([^/]+)\//.exec(path)?.[1]);
  const row = (folder) => layers.findIndex((folders) => folders.includes(folder));
  if (from && (row(from) < 0 || (from !== to && (row(to) < 0 || row(to) >= row(from)))))
    return `src/${from} may import only from the folders listed above it in eslint.config.js.`;
  const chip = /^src\/devices\/[^/]+\//.exec(target)?.[0];
  if (chip && !file.startsWith(chip) && !file.startsWith('src/devices/catalog'))
    return "Only the catalog may import from a chip's folder.";
  const circle = pathBetween(target, file);
  return circle && `This closes a circle: ${[file, ...circle].join(' → ')}.`;
}

export function importRules(layers) {
  const create = (context) => ({
    Program() {
      const file = relative(context.cwd, context.filename).replaceAll(sep, '/');
      for (const { target, pos } of importsOf(file, context.sourceCode.text)) {
        const message = faultOf(file, target, layers);
        if (message) context.report({ message, loc: context.sourceCode.getLocFromIndex(pos) });
      }
    },
  });
  return { imports: { create } };
}
