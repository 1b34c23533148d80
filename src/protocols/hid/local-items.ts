import { type Item, Tag } from './items.js';
import { type Usage, usageIdOf, usageOf, usagePageOf } from './usages.js';

/** For one main item, in Linux. */
export const MOST_USAGES = 12288;
const TOO_MANY = `a main item has more than ${MOST_USAGES} usages`;

function onPage(page: number, usage: Usage): Usage {
  return usageOf(page & 0xffff, usageIdOf(usage));
}

/** Collects the usages for one main item, as Linux does. */
export class LocalItems {
  isInDelimiter = false;
  private delimitedSets = 0;
  private minimum = 0;
  private readonly entries: { usage: Usage; hasOwnPage: boolean }[] = [];

  /** Gives the cause if Linux refuses the item, and tells `tolerate` of a fault that it lets pass. */
  take(item: Item, page: number, tolerate: (text: string) => void): string | undefined {
    const { tag, unsigned } = item;
    if (tag === Tag.delimiter) return this.delimit(unsigned !== 0);
    // Later sets only offer other names for the same controls.
    if (this.delimitedSets > 1) return undefined;
    if (tag === Tag.usageMinimum) this.minimum = unsigned;
    if (tag === Tag.usage) return this.add(unsigned, unsigned, item, page);
    if (tag !== Tag.usageMaximum) return undefined;

    const { minimum, entries } = this;
    if (unsigned < minimum) tolerate('a usage maximum is below its minimum');
    // Linux counts in 32 bits without a sign, so it mostly takes a backward range for a huge one, and cuts that to fit.
    const fits = (unsigned - minimum + entries.length) >>> 0 < MOST_USAGES;
    const last = fits ? unsigned : (minimum + MOST_USAGES - entries.length - 1) >>> 0;
    return (!fits && last === 0) || last === 0xffffffff ? TOO_MANY : this.add(minimum, last, item, page);
  }

  /** HID 1.11, 6.2.2.8: a Usage Page also applies to the usages before it, back to one that is on that page already. */
  usages(page: number): Usage[] {
    const { entries } = this;
    const settled = entries.findLastIndex(
      ({ usage, hasOwnPage }) => !hasOwnPage && usagePageOf(usage) === page,
    );
    return entries.map(({ usage, hasOwnPage }, index) =>
      hasOwnPage || index <= settled ? usage : onPage(page, usage),
    );
  }

  private delimit(opens: boolean): string | undefined {
    if (opens === this.isInDelimiter)
      return opens ? 'a delimiter opens inside another' : 'a delimiter closes that never opened';
    this.isInDelimiter = opens;
    if (opens) this.delimitedSets++;
    return undefined;
  }

  private add(first: number, last: number, { size }: Item, page: number): string | undefined {
    const hasOwnPage = size === 4;
    for (let usage = first; usage <= last; usage++) {
      if (this.entries.length === MOST_USAGES) return TOO_MANY;
      this.entries.push({ usage: hasOwnPage ? usage : onPage(page, usage), hasOwnPage });
    }
    return undefined;
  }
}
