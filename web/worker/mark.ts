import type { Message } from './traffic.js';

/** Something that happened to a CPU. */
export interface Incident {
  time: number;
  kind: 'warning' | 'interrupt' | 'reset' | 'power';
  text: string;
}

/** Something in a decoded lane of the timeline. */
export interface Mark {
  start: number;
  end: number;
  tone: Message['kind'] | Incident['kind'] | 'host' | 'device';
  label: string;
  detail: string;
  /** For a label that may be long, whose bytes are in the detail too. It heads the tip, and the label is cut to fit. */
  title?: string;
  /** Whose it is, in a lane that all boards share. */
  board?: number;
}
