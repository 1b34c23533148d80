import { type DataFile, errorAt, fileOf } from '../base/data-file.js';
import { type FileSystem, folderOf } from '../base/file-system.js';
import { textOf } from '../base/text.js';
import { FileFinder } from '../firmware/file-finder.js';

const MAX_CHARACTERS = 16 << 20;

/** Reads the files that the parts of one board name. They are found as includes are, from the board file's folder. */
export class PartFiles {
  readonly paths: string[] = [];
  private readonly finder: FileFinder;
  private characters = 0;

  constructor(private readonly files: FileSystem) {
    this.finder = new FileFinder(files);
  }

  /** `field` is the value that names it. */
  read(field: DataFile): { path: string; text: string } {
    const written = String(field.data);
    const folders = [folderOf(fileOf(field))];
    const path = this.finder.find(written, folders);
    if (path === undefined)
      throw errorAt(
        field,
        [],
        'file-not-found',
        `cannot find '${written}' from '${folders[0]}'`,
        this.finder.suggest(written, folders),
      );
    const content = this.files.read(path);
    const text = textOf(content, path);
    if ((this.characters += text.length) > MAX_CHARACTERS)
      throw errorAt(field, [], 'limit', `the parts of a board may read ${MAX_CHARACTERS >> 20} MiB in all`);
    this.paths.push(path);
    return { path, text };
  }
}
