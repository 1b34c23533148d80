import { closeSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import process from 'node:process';
import { fileError } from './files.js';
import { type Draft, openDraft } from './output-files.js';

const BUFFER_BYTES = 1 << 16;

/** A file that is written piece by piece, yet appears whole or not at all. A device or a pipe gets the pieces as they come. */
export class StreamFile {
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private used = 0;
  private readonly descriptor: number;
  private readonly draft: Draft | undefined;
  private closed = false;

  constructor(private readonly path: string) {
    try {
      this.draft = openDraft(path);
      this.descriptor = this.draft?.descriptor ?? openSync(path, 'w');
    } catch (error) {
      throw fileError('write', path, error);
    }
    // A closed pipe ends the process without unwinding.
    process.once('exit', () => this.discard());
  }

  /** Text must be ASCII, and no piece longer than the buffer. */
  readonly write = (piece: string | Uint8Array): void => {
    if (this.used + piece.length > BUFFER_BYTES) this.flush();
    if (typeof piece === 'string') this.buffer.write(piece, this.used, 'latin1');
    else this.buffer.set(piece, this.used);
    this.used += piece.length;
  };

  commit(): void {
    this.flush();
    this.attempt(() => this.draft && renameSync(this.draft.temporary, this.draft.target));
    this.discard();
  }

  /** Does nothing after `commit`. */
  discard(): void {
    if (this.closed) return;
    this.closed = true;
    closeSync(this.descriptor);
    if (this.draft) rmSync(this.draft.temporary, { force: true });
  }

  private flush(): void {
    this.attempt(() => writeFileSync(this.descriptor, this.buffer.subarray(0, this.used)));
    this.used = 0;
  }

  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }
}
