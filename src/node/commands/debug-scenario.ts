import { printable } from '../../base/format.js';
import type { Task } from '../../base/task.js';
import { formatDuration } from '../../base/time.js';
import { debugScenario } from '../../tools/debug/scenario-session.js';
import type { DebugSession } from '../../tools/debug/session.js';
import type { BoardFlags } from '../flags.js';
import { inputsOf, loadFirmware } from '../load-firmware.js';
import { loadSuite } from '../load-scenarios.js';
import { runLongTask } from '../long-task.js';
import { selectOneScenario } from '../select-scenarios.js';
import { print, report } from '../terminal.js';

/** Tells how the scenario ends, and gives a session at its start. Undefined after Ctrl-C. */
export async function openScenario(
  file: string,
  flags: BoardFlags & { name?: string; usb?: boolean },
): Promise<{ session: DebugSession; inputs: string[] } | undefined> {
  const suite = selectOneScenario([await loadSuite(file, flags)], flags.name, 'the debugger');
  const firmware = loadFirmware(suite.firmware, suite.flags);
  const [scenario] = suite.scenarios;
  if (flags.usb) scenario.host = 'usb';
  let session: DebugSession | undefined;
  function* record(): Task {
    const recorded = yield* debugScenario(scenario, firmware, suite.config, flags.engine);
    const { name, board, failure } = recorded.result;
    print(
      printable(
        `'${name}' ${failure ? 'fails' : 'passes'} at ${formatDuration(board.now)}; 'continue' runs there.`,
      ),
    );
    if (failure) report([failure]);
    session = recorded.session;
  }
  await runLongTask(record());
  return session && { session, inputs: [file, ...inputsOf(suite.firmware, firmware, suite.boardFile)] };
}
