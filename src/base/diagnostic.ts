/** A place in a file. Lines and columns count from 1; a binary file has neither. */
export interface Place {
  file: string;
  line?: number;
  column?: number;
  /** How many characters the place covers. */
  length?: number;
  /** The whole line, so that a caret can be drawn without opening the file again. */
  lineText?: string;
}

/** A step on the way to a diagnostic, such as a macro call or an include. */
export interface Note {
  message: string;
  place?: Place;
}

export interface Diagnostic {
  severity: 'error' | 'warning' | 'note';
  /** Stable, in kebab case. */
  code: string;
  message: string;
  place?: Place;
  /** How to mend it. */
  hint?: string;
  notes?: Note[];
}

/** A file or an argument that cannot be used. Any other exception is a bug in em78. */
export class InputError extends Error {
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[]) {
    super(diagnostics.map(({ place, message }) => withPlace(place, message)).join('\n'));
    this.name = 'InputError';
    this.diagnostics = diagnostics;
  }
}

/** The files were usable, but the firmware in them does not assemble. */
export class FirmwareError extends InputError {}

export function inputError(code: string, message: string, place?: Place, hint?: string): InputError {
  return new InputError([{ severity: 'error', code, message, place, hint }]);
}

/** `file:line:column`, as far as it is known. */
export function formatPlace({ file, line, column }: Place): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

export function withPlace(place: Place | undefined, text: string): string {
  return place ? `${formatPlace(place)}: ${text}` : text;
}

/** The result of `work`, or what `otherwise` makes of its InputError. Any other exception passes through. */
export function catchInput<T, U>(work: () => T, otherwise: (error: InputError) => U): T | U {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return otherwise(error);
    throw error;
  }
}
