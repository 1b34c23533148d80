import { toSeconds } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { warningDiagnostic } from '../../board/describe.js';
import { runPlan } from '../../board/run-plan.js';
import { ReceiveLog, runResult, warningsOf } from '../../board/run-result.js';
import { warningsSoFar } from '../../board/warnings.js';
import { readEeprom } from '../eeprom-file.js';
import { EXIT, type ExitStatus } from '../exit.js';
import type { BoardFlags } from '../flags.js';
import { loadBoard } from '../load-board.js';
import { runLongTask } from '../long-task.js';
import { protectInputs } from '../output-files.js';
import { print, printJson, report, tell } from '../terminal.js';
import { checkHosts, type TraceFlags, Tracing } from '../tracing.js';
import { SHOWN_RECEIVED, summarise } from './run-summary.js';

interface RunFlags extends BoardFlags, TraceFlags {
  for?: number;
  cycles?: number;
  usb?: boolean;
  type?: string;
  json?: boolean;
  strict?: boolean;
  eeprom?: string;
  seed?: number;
}

export async function run(path: string, flags: RunFlags): Promise<ExitStatus> {
  const { board, inputs } = await loadBoard(path, flags);
  checkHosts(board, flags, 'add --usb');
  const outputs = [flags.vcd, flags.pcap, flags.eeprom].flatMap((output) =>
    output ? [{ path: output }] : [],
  );
  protectInputs(outputs, inputs);
  const received = new ReceiveLog(board, flags.json ? Infinity : SHOWN_RECEIVED);

  const finished = await runTraced(board, flags);
  if (flags.json) printJson(runResult(board, received));
  else print(summarise(board, received).join('\n'));
  report(warningsSoFar(board).map((each) => warningDiagnostic(each.board, each.warning)));
  if (!finished) return EXIT.interrupted;
  return flags.strict && warningsOf(board).length > 0 ? EXIT.firmwareFault : EXIT.fine;
}

async function runTraced(board: Board, flags: RunFlags): Promise<boolean> {
  const tracing = new Tracing();
  try {
    if (flags.eeprom) {
      const cells = board.eeprom;
      cells.set(readEeprom(flags.eeprom, cells.length) ?? cells);
      const write = tracing.open(flags.eeprom);
      tracing.traces.push({ finish: () => write(cells) });
    }
    // Standard output must stay valid JSON.
    tracing.start(board, flags, flags.json ? tell : print);

    const steps = runPlan(board, { duration: flags.for, cycles: flags.cycles, text: flags.type });
    const finished = await runLongTask(
      steps,
      flags.log ? undefined : (wall) => describeProgress(board, flags, wall),
    );
    tracing.finish();
    return finished;
  } finally {
    tracing.discard();
  }
}

function describeProgress({ now, chip }: Board, flags: RunFlags, wallSeconds: number): string {
  const share = Math.max(now / (flags.for ?? Infinity), chip.cpu.clock.cycles / (flags.cycles ?? Infinity));
  const speed = `${(toSeconds(now) / wallSeconds).toFixed(1)}× real time`;
  return `${toSeconds(now).toFixed(1)} s simulated${share > 0 ? ` (${Math.floor(100 * share)}%)` : ''}, ${speed}; Ctrl-C stops`;
}
