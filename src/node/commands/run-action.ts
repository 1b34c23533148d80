import { withHost } from '../../board/board-config.js';
import { Board } from '../../board/board.js';
import { runPlan } from '../../board/run-plan.js';
import { Reception, runResult } from '../../board/run-result.js';
import { warningDiagnostic } from '../../board/whereabouts.js';
import { toSeconds } from '../../circuit/time.js';
import { inputError } from '../../diagnostics/diagnostic.js';
import { formatEntry, logPs2, logUsb } from '../../trace/host-log.js';
import { tracePcapng } from '../../trace/pcapng.js';
import type { Trace } from '../../trace/trace.js';
import { traceVcd } from '../../trace/vcd.js';
import { readEeprom } from '../eeprom-file.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { protectInputs } from '../output-files.js';
import { boardPathFor, loadBoardConfig } from '../load-board.js';
import { loadFirmware } from '../load-firmware.js';
import { runLongTask } from '../long-task.js';
import { StreamFile } from '../stream-file.js';
import { print, report, tell } from '../terminal.js';
import { SHOWN_RECEPTIONS, summarise } from './run-summary.js';
import type { RunFlags } from './run.js';

export async function runFirmware(path: string, flags: RunFlags): Promise<ExitStatus> {
  const firmware = loadFirmware(path, flags);
  const config = await loadBoardConfig(path, flags.board);
  config.seed = flags.seed ?? config.seed;
  const board = new Board(firmware, flags.usb ? withHost(config, 'usb-host') : config, flags.engine);
  checkHosts(board, flags);
  const outputs = [flags.vcd, flags.pcap, flags.eeprom].flatMap((output) =>
    output ? [{ path: output }] : [],
  );
  protectInputs(outputs, [
    path,
    boardPathFor(path, flags.board) ?? path,
    ...(firmware.sourceMap?.files.keys() ?? []),
  ]);
  const reception = new Reception(board, flags.json ? Infinity : SHOWN_RECEPTIONS);

  const finished = await runTraced(board, flags);
  if (flags.json) print(JSON.stringify(runResult(board, reception)));
  else print(summarise(board, reception).join('\n'));
  const warnings = board.circuit.warnings.entries;
  report(warnings.map((warning) => warningDiagnostic(firmware, warning)));
  if (!finished) return EXIT.interrupted;
  return flags.strict && warnings.length > 0 ? EXIT.firmwareFault : EXIT.fine;
}

function checkHosts({ usbHost, ps2Host }: Board, { pcap, log }: RunFlags): void {
  if (!usbHost && (pcap || log === 'usb')) {
    throw inputError('no-host', `${pcap ? '--pcap' : '--log usb'} needs a USB host`, undefined, 'add --usb');
  }
  if (!ps2Host && log === 'ps2') throw inputError('no-host', '--log ps2 needs a board with a ps2-host');
}

/** Every file is opened before the run, so that an unwritable one costs no waiting. */
async function runTraced(board: Board, flags: RunFlags): Promise<boolean> {
  const files: StreamFile[] = [];
  const open = (path: string): StreamFile['write'] => files[files.push(new StreamFile(path)) - 1].write;
  try {
    const traces: Trace[] = [];
    if (flags.eeprom) {
      const { cells } = board.chip.eeprom;
      cells.set(readEeprom(flags.eeprom) ?? cells);
      const write = open(flags.eeprom);
      traces.push({ finish: () => write(cells) });
    }
    if (flags.vcd) traces.push(traceVcd(board, open(flags.vcd)));
    if (flags.pcap) traces.push(tracePcapng(board, open(flags.pcap)));
    // Standard output must stay valid JSON.
    const show = flags.json ? tell : print;
    if (flags.log)
      traces.push({ usb: logUsb, ps2: logPs2 }[flags.log](board, (entry) => show(formatEntry(entry))));

    const steps = runPlan(board, { duration: flags.for, cycles: flags.cycles, text: flags.type });
    const finished = await runLongTask(
      steps,
      flags.log ? undefined : (wall) => describeProgress(board, flags, wall),
    );
    for (const trace of traces) trace.finish();
    for (const file of files) file.commit();
    return finished;
  } finally {
    for (const file of files) file.discard();
  }
}

function describeProgress({ now, chip }: Board, flags: RunFlags, wallSeconds: number): string {
  const share = Math.max(now / (flags.for ?? Infinity), chip.cpu.clock.cycles / (flags.cycles ?? Infinity));
  const speed = `${(toSeconds(now) / wallSeconds).toFixed(1)}× real time`;
  return `${toSeconds(now).toFixed(1)} s simulated${share > 0 ? ` (${Math.floor(100 * share)}%)` : ''}, ${speed}; Ctrl-C stops`;
}
