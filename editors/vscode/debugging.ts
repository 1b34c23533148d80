import { basename } from 'node:path';
import process from 'node:process';
import {
  debug,
  DebugAdapterExecutable,
  type DebugConfiguration,
  type Disposable,
  window,
  type WorkspaceFolder,
} from 'vscode';
import { InputError, inputError } from '../../src/base/diagnostic.js';
import { DISK, portablePath } from '../../src/node/files.js';
import { hasScenarioName } from '../../src/tools/workbench/project.js';
import { activeDocument, activeFirmware } from './active-firmware.js';
import { isScenarioFile } from './evidence.js';
import { showingErrors, warnOfUnsavedFiles } from './messages.js';
import { AS_NODE, CLI } from './processes.js';
import type { Projects } from './projects.js';
import { listScenarios } from './scenario-jobs.js';

export const DEBUGGER = 'em78';

export function registerDebugger(projects: Projects): Disposable[] {
  return [
    debug.registerDebugAdapterDescriptorFactory(DEBUGGER, {
      createDebugAdapterDescriptor: ({ workspaceFolder }) =>
        new DebugAdapterExecutable(process.execPath, [CLI, 'dap'], {
          env: AS_NODE,
          cwd: workspaceFolder?.uri.fsPath,
        }),
    }),
    debug.registerDebugConfigurationProvider(DEBUGGER, {
      resolveDebugConfiguration: (folder, given) => showingErrors(() => complete(given, projects, folder)),
    }),
  ];
}

/** F5 with no `launch.json` gives an empty configuration. Undefined if the user gives up. */
async function complete(
  given: DebugConfiguration,
  projects: Projects,
  folder: WorkspaceFolder | undefined,
): Promise<DebugConfiguration | undefined> {
  const target = given.program ? {} : await activeTarget(given.scenario, projects, folder);
  if (!target) return undefined;
  warnOfUnsavedFiles();
  const name = given.name ?? target.scenario ?? basename(target.program ?? '');
  return { ...given, ...target, type: DEBUGGER, request: given.request ?? 'launch', name };
}

async function activeTarget(
  named: string | undefined,
  projects: Projects,
  folder: WorkspaceFolder | undefined,
): Promise<{ program?: string; scenario?: string } | undefined> {
  const file = activeDocument()?.fileName ?? '';
  if (hasScenarioName(file) && isScenarioFile(portablePath(file), DISK)) {
    const scenario = named ?? (await chooseScenario(file));
    return scenario === undefined ? undefined : { program: file, scenario };
  }
  const program = activeFirmware(projects, folder);
  if (program) return { program };
  throw inputError('no-firmware', 'to debug, open an EM78 source or a scenario file first');
}

/** The one at the cursor, or else the user's choice. */
async function chooseScenario(file: string): Promise<string | undefined> {
  const [{ scenarios, errors }] = await listScenarios([file]);
  if (errors.length > 0) throw new InputError(errors);
  const editor = window.visibleTextEditors.find(({ document }) => document.fileName === file);
  const cursor = (editor?.selection.active.line ?? 0) + 1;
  const chosen = scenarios.length === 1 ? scenarios[0] : scenarios.findLast(({ line }) => line <= cursor);
  const names = scenarios.map(({ name }) => name);
  return chosen?.name ?? window.showQuickPick(names, { placeHolder: 'The scenario to debug' });
}
