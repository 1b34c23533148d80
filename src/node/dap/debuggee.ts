import type { DebugConsole } from '../../tools/debug/console/console.js';
import type { DebugTarget } from '../debug-scenario.js';
import type { Sources } from './sources.js';

/** One build on its board. A restart makes another. */
export interface Debuggee extends DebugTarget {
  debug: DebugConsole;
  sources: Sources;
  noDebug: boolean;
}
