/** Where a trace goes as it is made, so that a long run's memory stays flat. */
export type Sink<Chunk> = (chunk: Chunk) => void;

export interface Trace {
  /** Stops listening, and writes what is needed to make the output whole. */
  finish(): void;
}
