import { inputError } from '../../src/base/diagnostic.js';
import type { Task } from '../../src/base/task.js';
import type { Board } from '../../src/board/board.js';
import { Player } from '../../src/tools/debug/player.js';
import type { Recording } from '../../src/tools/debug/recording.js';
import { tracePcapng } from '../../src/tools/trace/pcapng.js';
import { traceVcd, type VcdStep } from '../../src/tools/trace/vcd.js';

const MAX_BYTES = 256 << 20;

/** Replays a stretch of a recording on a fresh board, into a file. */
export function* recordTrace(
  format: 'vcd' | 'pcapng',
  board: Board,
  recording: Recording,
  from: number,
  to: number,
  step?: VcdStep,
): Task<Blob> {
  const cabled = board.hostBoard;
  if (format === 'pcapng' && !cabled.usbHost)
    throw inputError('no-host', 'a packet capture needs a USB host');
  const player = new Player(board, recording);
  const [start, end] = [Math.max(from, recording.start), Math.min(to, recording.end)];
  player.restore(recording.checkpointBefore(start));
  yield* player.seek(Math.min(start, end));

  const blobs: Blob[] = [];
  const pieces: BlobPart[] = [];
  const write = (piece: string | Uint8Array): void => void pieces.push(piece as BlobPart);
  const trace = format === 'vcd' ? traceVcd(board, write, step) : tracePcapng(cabled, write);
  let bytes = 0;
  player.advanced.listen(() => {
    if (pieces.length >= 10_000) bytes += blobs[blobs.push(new Blob(pieces.splice(0))) - 1].size;
    if (bytes > MAX_BYTES) throw inputError('limit', `the file would be larger than ${MAX_BYTES >> 20} MiB`);
  });
  yield* player.runFor(end - board.now);
  trace.finish();
  return new Blob([...blobs, ...pieces]);
}
