import type { Macro, MacroTable } from './macros.js';

/** Finds the macro for a call, which may come before the definition: that takes a second pass. */
export class MacroLookup {
  /** The names of calls that fitted nothing. */
  private readonly unknown = new Set<string>();
  /** The shapes, by name, of calls that fitted only loosely. */
  private readonly inexact = new Map<string, Set<string>>();

  constructor(
    private readonly defined: MacroTable,
    private readonly foreseen: MacroTable,
  ) {}

  /** Whether this pass found a macro too late for one of its calls. */
  get needsAnotherPass(): boolean {
    const { defined, foreseen } = this;
    return (
      [...this.unknown].some((key) => defined.named(key).length > foreseen.named(key).length) ||
      [...this.inexact].some(([key, shapes]) => [...shapes].some((shape) => defined.exact(key, shape)))
    );
  }

  knows(key: string): boolean {
    const isKnown = this.defined.has(key) || this.foreseen.has(key);
    if (!isKnown) this.unknown.add(key);
    return isKnown;
  }

  find(key: string, shape: string): Macro | undefined {
    const exact = this.defined.exact(key, shape) ?? this.foreseen.exact(key, shape);
    if (exact) return exact;
    const loose = (this.foreseen.has(key) ? this.foreseen : this.defined).loose(key, shape);
    if (loose) this.inexact.set(key, (this.inexact.get(key) ?? new Set<string>()).add(shape));
    else this.unknown.add(key);
    return loose;
  }
}
