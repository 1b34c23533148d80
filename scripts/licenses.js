import { readdirSync, readFileSync } from 'node:fs';

/** The bundles hold other people's code, whose licences ask to be passed on with it. */
export function licensesOf({ inputs }) {
  const folders = new Set(
    Object.keys(inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
  );
  return ['.', ...[...folders].sort()]
    .map((folder) => {
      const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
      const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
      return `${name}\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : license}`;
    })
    .join('\n\n');
}
