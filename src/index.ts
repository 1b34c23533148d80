export { type Diagnostic, InputError, type Place } from './diagnostics/diagnostic.js';
export type { Image } from './image/image.js';
export type { CodeOptions } from './image/options.js';
