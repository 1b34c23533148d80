import { inputError } from '../base/diagnostic.js';
import type { Task } from '../base/task.js';
import { decodeText } from '../base/text.js';
import { formatDuration } from '../base/time.js';
import { saveSnapshot } from '../board/snapshot.js';
import type { ConsoleCommand } from '../tools/debug/console/command.js';
import { showPosition } from '../tools/debug/console/places.js';
import { DebugSession } from '../tools/debug/session.js';
import { hasScenarioName } from '../tools/workbench/project.js';
import type { DebugFlags, DebugTarget } from './debug-scenario.js';
import { readInput, refusal } from './files.js';
import { loadBoard } from './load-board.js';
import { isStream, protectInputs, writeAll } from './output-files.js';

/**
 * Opens firmware, a project or a scenario file. A scenario is run first, by `work`, which gives false if it gave up;
 * the result is then undefined.
 */
export async function openDebugTarget(
  path: string,
  flags: DebugFlags,
  work: (task: Task) => Promise<boolean>,
): Promise<DebugTarget | undefined> {
  if (hasScenarioName(path)) {
    const task = await (await import('./debug-scenario.js')).loadDebugScenario(path, flags);
    let target: DebugTarget | undefined;
    await work(
      (function* () {
        target = yield* task;
      })(),
    );
    return target;
  }
  if (flags.name !== undefined)
    throw inputError('no-scenarios', '--name chooses a scenario, but this is no *.test.yaml file', {
      file: path,
    });
  const { board, inputs } = await loadBoard(path, flags);
  return { session: new DebugSession(board), inputs };
}

/** Such as `'types text' fails at 1.2 s`. */
export function describeVerdict({ session, scenario }: DebugTarget): string {
  return `'${scenario}' ${session.scenarioFailure ? 'fails' : 'passes'} at ${formatDuration(session.scenarioEnd)}`;
}

/** The console's commands that need files. Commands cannot wait for a build, so `reload` only asks for one. */
export function fileCommands(
  inputs: () => string[],
  askForReload: () => void,
  ownsStreams = true,
): ConsoleCommand[] {
  const unquoted = (text: string): string => text.replace(/^"(.*)"$/, '$1');
  return [
    {
      usage: 'save FILE',
      summary: 'Write a snapshot of the chip, its parts and its peers',
      run({ session }, argument) {
        const path = unquoted(argument);
        if (!ownsStreams && isStream(path))
          throw refusal('write', path, 'it is no file, and the editor may be reading it');
        protectInputs([{ path }], inputs());
        writeAll([{ path, data: saveSnapshot(session.main) }]);
      },
    },
    {
      usage: 'load FILE',
      summary: 'Go on from a snapshot',
      // As a task, so that it is never done in the midst of a run.
      *run(context, argument) {
        const file = unquoted(argument);
        context.session.load(decodeText(readInput(file), file), file);
        showPosition(context);
        context.stopped.emit({ reason: 'time', hits: [] });
        yield;
      },
    },
    {
      usage: 'reload',
      summary: 'Build the files again and start over; breakpoints follow their lines',
      run: () => void askForReload(),
    },
  ];
}
