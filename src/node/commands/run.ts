import { inputError } from '../../base/diagnostic.js';
import { toSeconds } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { warningDiagnostic } from '../../board/describe.js';
import { runPlan } from '../../board/run-plan.js';
import { ReceiveLog, runResult } from '../../board/run-result.js';
import { formatEntry, logPs2, logUsb } from '../../tools/trace/host-log.js';
import { tracePcapng } from '../../tools/trace/pcapng.js';
import type { Trace } from '../../tools/trace/trace.js';
import { traceVcd, type VcdStep } from '../../tools/trace/vcd.js';
import { readEeprom } from '../eeprom-file.js';
import { EXIT, type ExitStatus } from '../exit.js';
import type { BoardFlags } from '../flags.js';
import { loadBoard } from '../load-board.js';
import { runLongTask } from '../long-task.js';
import { OutputFile, protectInputs } from '../output-files.js';
import { print, printJson, report, tell } from '../terminal.js';
import { SHOWN_RECEIVED, summarise } from './run-summary.js';

interface RunFlags extends BoardFlags {
  for?: number;
  cycles?: number;
  usb?: boolean;
  type?: string;
  json?: boolean;
  strict?: boolean;
  log?: 'usb' | 'ps2';
  vcd?: string;
  vcdStep?: VcdStep;
  pcap?: string;
  eeprom?: string;
  seed?: number;
}

export async function run(path: string, flags: RunFlags): Promise<ExitStatus> {
  const { board, inputs } = await loadBoard(path, flags);
  checkHosts(board, flags);
  const outputs = [flags.vcd, flags.pcap, flags.eeprom].flatMap((output) =>
    output ? [{ path: output }] : [],
  );
  protectInputs(outputs, inputs);
  const received = new ReceiveLog(board, flags.json ? Infinity : SHOWN_RECEIVED);

  const finished = await runTraced(board, flags);
  if (flags.json) printJson(runResult(board, received));
  else print(summarise(board, received).join('\n'));
  const warnings = board.circuit.warnings.entries;
  report(warnings.map((warning) => warningDiagnostic(board.firmware, warning)));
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
  const files: OutputFile[] = [];
  const open = (path: string): OutputFile['write'] => files[files.push(new OutputFile(path)) - 1].write;
  try {
    const traces: Trace[] = [];
    if (flags.eeprom) {
      const cells = board.eeprom;
      cells.set(readEeprom(flags.eeprom, cells.length) ?? cells);
      const write = open(flags.eeprom);
      traces.push({ finish: () => write(cells) });
    }
    if (flags.vcd) traces.push(traceVcd(board, open(flags.vcd), flags.vcdStep));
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
