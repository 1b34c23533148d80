import { inputError } from '../../base/diagnostic.js';
import { bytesToHex } from '../../base/hex.js';
import type { Board, Input } from '../../board/board.js';
import type { Part } from '../../parts/part.js';
import { uart } from '../../parts/uart.js';
import type { Condition } from './condition.js';

/** Text, or a list of bytes. */
type Message = string | number[];

/** A `uart` keeps no more, so from there on its bytes have no fixed places. */
const KEPT_BYTES = 65_536;
const SHOWN_BYTES = 60;

/** The `uart` parts of all boards, and how much of what each has received is used up. */
export class Terminals {
  private readonly used = new Map<Part, number>();

  constructor(private readonly main: Board) {
    for (const board of main.boards)
      for (const { name, kind } of board.config.parts) if (kind === uart) this.used.set(board.part(name), 0);
  }

  forget(): void {
    for (const part of this.used.keys()) this.used.set(part, bytesOf(part).length);
  }

  /** An action may have cleared one. */
  noteAction(): void {
    for (const [part, used] of this.used) this.used.set(part, Math.min(used, bytesOf(part).length));
  }

  sending(name: string, value: Message): Input {
    this.named(name);
    return { part: name, action: typeof value === 'string' ? 'type' : 'send', value };
  }

  receiving(name: string, message: Message): Condition {
    const part = this.named(name);
    const isText = typeof message === 'string';
    const wanted = searchable(isText ? new TextEncoder().encode(message) : message);
    const show = (bytes: number[]): string =>
      isText ? JSON.stringify(new TextDecoder().decode(Uint8Array.from(bytes))) : bytesToHex(bytes, ' ');
    const fresh = (): number[] => {
      const bytes = bytesOf(part);
      if (bytes.length < KEPT_BYTES) return bytes.slice(this.used.get(part));
      const hint = `empty it now and then, with \`do: { part: ${name}, action: clear }\``;
      throw inputError(
        'limit',
        `'${name}' has received ${KEPT_BYTES} bytes, and keeps no more`,
        undefined,
        hint,
      );
    };
    const index = (): number => searchable(fresh()).indexOf(wanted);
    return {
      board: this.main.ownerOf(name)[0],
      expected: `${name} to receive ${isText ? JSON.stringify(message) : show(message)}`,
      holds: () => index() >= 0,
      actual: () => {
        const bytes = fresh();
        if (bytes.length === 0) return 'nothing came';
        return `what came ${bytes.length > SHOWN_BYTES ? 'ends in' : 'is'} ${show(bytes.slice(-SHOWN_BYTES))}`;
      },
      consume: () => this.used.set(part, (this.used.get(part) ?? 0) + index() + wanted.length),
      isPolled: true,
    };
  }

  private named(name: string): Part {
    const part = this.main.part(name);
    if (this.used.has(part)) return part;
    throw inputError('unknown-part', `'${name}' is no uart`);
  }
}

function bytesOf({ readings }: Part): number[] {
  return readings?.bytes() as number[];
}

function searchable(bytes: Iterable<number>): string {
  let text = '';
  for (const byte of bytes) text += String.fromCharCode(byte);
  return text;
}
