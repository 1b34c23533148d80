export type { Duration } from './api/arguments.js';
export { type Board, type BoardOptions, createBoard } from './api/board.js';
export { buildFirmware, type BuildOptions, type Firmware } from './api/firmware.js';
export type { Timer, Wire, Wiring } from './api/wiring.js';
export type { RunResult, RunWarning, UsbResult } from './board/run-result.js';
export { type Diagnostic, InputError, type Note, type Place } from './base/diagnostic.js';
export { formatDiagnostic } from './base/format.js';
export type { Part, Value } from './parts/part.js';
