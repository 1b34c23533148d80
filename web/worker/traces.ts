import type { Board } from '../../src/board/board.js';
import { Player, type Task } from '../../src/debug/player.js';
import type { Recording } from '../../src/debug/recording.js';
import { inputError } from '../../src/diagnostics/diagnostic.js';
import { tracePcapng } from '../../src/trace/pcapng.js';
import { traceVcd } from '../../src/trace/vcd.js';

const MAX_BYTES = 256 << 20;

/** Replays a stretch of a recording on a fresh board, into a file. */
export function* recordTrace(
  format: 'vcd' | 'pcapng',
  board: Board,
  recording: Recording,
  from: number,
  to: number,
): Task<Blob> {
  if (format === 'pcapng' && !board.usbHost) throw inputError('no-host', 'a packet capture needs a USB host');
  const player = new Player(board, recording);
  const [start, end] = [Math.max(from, recording.start), Math.min(to, recording.end)];
  player.restore(recording.checkpointBefore(start));
  yield* player.seek(Math.min(start, end));

  const blobs: Blob[] = [];
  const pieces: BlobPart[] = [];
  const write = (piece: string | Uint8Array): void => void pieces.push(piece as BlobPart);
  const trace = format === 'vcd' ? traceVcd(board, write) : tracePcapng(board, write);
  for (let bytes = 0; board.now < end; yield) {
    player.advance(end);
    if (pieces.length < 10_000) continue;
    bytes += blobs[blobs.push(new Blob(pieces.splice(0))) - 1].size;
    if (bytes > MAX_BYTES) throw inputError('limit', `the file would be larger than ${MAX_BYTES >> 20} MiB`);
  }
  trace.finish();
  return new Blob([...blobs, ...pieces]);
}
