import type { Board } from '../../board/board.js';
import type { Location } from '../../isa/registers.js';

/** One thing that an expectation asks for. */
export interface Condition {
  /** The only one that it reads. */
  board: Board;
  expected: string;
  holds(): boolean;
  /** Completes "but …". */
  actual(): string;
  /** Uses up what it matched, so that the next expectation looks further on. */
  consume?(): void;
  /** It says that nothing more comes, which one moment cannot show. */
  mustLast?: boolean;
  /** At the moment the host could not see it broken. */
  isBlind?(): boolean;
  /** Its value may change between instructions. */
  readsPin?: boolean;
  readsPowerMode?: boolean;
  /** It may also change with nothing to tell of it. */
  isPolled?: boolean;
  /** It is about this cell of RAM, or else about something that any instruction may change. */
  reads?: Location | 'anything';
}

/** A condition on a stretch of time, which begins at `restart`. */
export interface Meter extends Condition {
  restart(): void;
  /** Looks for what makes no edge. */
  sample?(): void;
  stop?(): void;
}
