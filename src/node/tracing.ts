import { inputError } from '../base/diagnostic.js';
import type { Board } from '../board/board.js';
import { formatEntry, logPs2, logUsb } from '../tools/trace/host-log.js';
import { tracePcapng } from '../tools/trace/pcapng.js';
import type { Trace } from '../tools/trace/trace.js';
import { traceVcd, type VcdStep } from '../tools/trace/vcd.js';
import { OutputFile } from './output-files.js';

export interface TraceFlags {
  log?: 'usb' | 'ps2';
  vcd?: string;
  vcdStep?: VcdStep;
  pcap?: string;
}

/** Refuses a flag that the board has no host for. */
export function checkHosts({ usbHost, ps2Host }: Board, { pcap, log }: TraceFlags, usbHint: string): void {
  if (!usbHost && (pcap || log === 'usb'))
    throw inputError('no-host', `${pcap ? '--pcap' : '--log usb'} needs a USB host`, undefined, usbHint);
  if (!ps2Host && log === 'ps2') throw inputError('no-host', '--log ps2 needs a board with a ps2-host');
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
    if (pcap) traces.push(tracePcapng(board, this.open(pcap)));
    if (log) traces.push({ usb: logUsb, ps2: logPs2 }[log](board, (entry) => show(formatEntry(entry))));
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
