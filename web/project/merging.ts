import { extensionOf } from '../../src/base/file-system.js';
import { freeName } from './project.js';

type Files = Record<string, string>;

/**
 * Brings changes on disk into the browser's copy. Where both have changed a file the disk wins, and the browser's
 * text goes into a file of its own, whose name is in `rescued`.
 */
export function mergeFiles(
  before: Files,
  onDisk: Files,
  inBrowser: Files,
): { files: Files; rescued: string[] } {
  const [old, files] = [before, onDisk].map((each) => new Map(Object.entries(each)));
  const rescued: string[] = [];
  for (const [path, text] of Object.entries(inBrowser)) {
    if (text === old.get(path) || text === files.get(path)) continue;
    if (!files.has(path) || files.get(path) === old.get(path)) files.set(path, text);
    else {
      const extension = extensionOf(path);
      const stem = `${path.slice(0, path.length - extension.length)} (browser)`;
      const copy = freeName((name) => files.has(name) || Object.hasOwn(inBrowser, name), stem, extension);
      files.set(copy, text);
      rescued.push(copy);
    }
  }
  return { files: Object.fromEntries(files), rescued };
}
