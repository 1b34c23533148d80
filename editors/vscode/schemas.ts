import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Disposable, extensions, type TextDocument, Uri, workspace } from 'vscode';
import { folderOf } from '../../src/base/file-system.js';
import { DISK, portablePath } from '../../src/node/files.js';
import { hasScenarioName } from '../../src/tools/workbench/project.js';
import { firmwareIn, isScenarioFile } from './evidence.js';

const SCHEME = 'em78-schema';

/** What Red Hat's YAML extension exports. */
interface YamlApi {
  registerContributor(
    scheme: string,
    schemaFor: (resource: string) => string | undefined,
    contentOf: (schema: string) => string,
  ): boolean;
}

/** A pattern in the manifest would give these schemas to every `board.yaml` and `*.test.yaml`, whoever's it is. */
export function offerSchemas(): Disposable[] {
  let isOffered = false;
  const offer = async ({ uri }: TextDocument): Promise<void> => {
    const yaml = extensions.getExtension<YamlApi>('redhat.vscode-yaml');
    if (isOffered || !yaml || !schemaFor(uri.toString())) return;
    isOffered = true;
    (await yaml.activate()).registerContributor(SCHEME, schemaFor, contentOf);
  };
  workspace.textDocuments.forEach(offer);
  return [workspace.onDidOpenTextDocument(offer)];
}

function schemaFor(resource: string): string | undefined {
  const { scheme, fsPath } = Uri.parse(resource);
  const file = portablePath(fsPath);
  if (scheme !== 'file') return undefined;
  if (hasScenarioName(file) && isScenarioFile(file, DISK)) return `${SCHEME}://schemas/scenario`;
  return /\/board\.ya?ml$/i.test(file) && firmwareIn(folderOf(file), DISK)
    ? `${SCHEME}://schemas/board`
    : undefined;
}

function contentOf(schema: string): string {
  const name = schema.endsWith('/board') ? 'board' : 'scenario';
  return readFileSync(join(__dirname, 'schemas', `${name}.schema.json`), 'utf8');
}
