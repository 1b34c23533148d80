import { inputError } from '../base/diagnostic.js';
import type { Board } from '../board/board.js';
import { type LogName, LOGS, startLog } from '../tools/trace/logs.js';
import { tracePcapng } from '../tools/trace/pcapng.js';
import type { Trace } from '../tools/trace/trace.js';
import { traceVcd, type VcdStep } from '../tools/trace/vcd.js';
import { OutputFile } from './output-files.js';

export interface TraceFlags {
  log?: LogName;
  vcd?: string;
  vcdStep?: VcdStep;
  pcap?: string;
}

/** Refuses a flag that no board has the part for. */
export function checkHosts(board: Board, { pcap, log }: TraceFlags, usbHint?: string): void {
  if (!LOGS.usb.boardOf(board) && (pcap || log === 'usb'))
    throw inputError('no-host', `${pcap ? '--pcap' : '--log usb'} needs a USB host`, undefined, usbHint);
  if (log && !LOGS[log].boardOf(board))
    throw inputError(
      log === 'radio' ? 'missing-part' : 'no-host',
      `--log ${log} needs a board with a ${LOGS[log].part}`,
    );
}

/** The traces of a command, and the files that they go to. */
export class Tracing {
  readonly traces: Trace[] = [];
  private readonly files: OutputFile[] = [];

  open(path: string): OutputFile['write'] {
    return this.files[this.files.push(new OutputFile(path)) - 1].write;
  }

  /** Every file is opened before the run, so that an unwritable one costs no waiting. */
  start(board: Board, { vcd, vcdStep, pcap, log }: TraceFlags, show: (line: string) => void): void {
    const { traces } = this;
    if (vcd) traces.push(traceVcd(board, this.open(vcd), vcdStep));
    if (pcap) traces.push(tracePcapng(LOGS.usb.boardOf(board) ?? board, this.open(pcap)));
    if (log) traces.push(startLog(board, log, show));
  }

  /** Ends the traces, and puts their files in place. */
  finish(): void {
    for (const trace of this.traces.splice(0)) trace.finish();
    for (const file of this.files) file.commit();
    this.files.length = 0;
  }

  /** Does nothing after `finish`. */
  discard(): void {
    for (const file of this.files) file.discard();
  }
}
