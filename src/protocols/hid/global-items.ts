import { hex } from '../../base/hex.js';
import { type Item, Tag } from './items.js';
import { MOST_USAGES } from './local-items.js';

const MOST_PUSHES = 4;
const WIDEST_VALUE = 256;
const LAST_REPORT_ID = 255;
const WITHOUT_EFFECT: number[] = [Tag.physicalMinimum, Tag.physicalMaximum, Tag.unitExponent, Tag.unit];

/** What the global items of a report descriptor have set so far, within Linux's limits. */
export class GlobalItems {
  /** `min` and `max` are signed 32-bit numbers. */
  current = { page: 0, min: 0, max: 0, size: 0, count: 0, id: 0 };
  private readonly pushed: GlobalItems['current'][] = [];

  /** Gives the cause if Linux refuses the item. */
  take({ tag, unsigned, signed }: Item): string | undefined {
    const { current, pushed } = this;
    switch (tag) {
      case Tag.usagePage:
        current.page = unsigned;
        return undefined;
      case Tag.logicalMinimum:
        current.min = signed;
        return undefined;
      case Tag.logicalMaximum:
        // The minimum so far decides, so `25 FF` means 255 after a minimum of 0.
        current.max = current.min < 0 ? signed : unsigned | 0;
        return undefined;
      case Tag.reportSize:
        current.size = unsigned;
        return unsigned > WIDEST_VALUE ? `a Report Size of ${unsigned} is above ${WIDEST_VALUE}` : undefined;
      case Tag.reportCount:
        current.count = unsigned;
        return unsigned > MOST_USAGES ? `a Report Count of ${unsigned} is above ${MOST_USAGES}` : undefined;
      case Tag.reportId:
        current.id = unsigned;
        return unsigned === 0 || unsigned > LAST_REPORT_ID
          ? `a report has the id ${unsigned}, outside 1 to ${LAST_REPORT_ID}`
          : undefined;
      case Tag.push:
        return pushed.push({ ...current }) > MOST_PUSHES
          ? `more than ${MOST_PUSHES} pushes are open`
          : undefined;
      case Tag.pop:
        this.current = pushed.pop() ?? current;
        return this.current === current ? 'a pop has no push' : undefined;
      default:
        return WITHOUT_EFFECT.includes(tag) ? undefined : `there is no global item ${hex(tag)}`;
    }
  }

  /** Why Linux refuses a field with the present logical range, if it does. */
  get rangeFault(): string | undefined {
    const { min } = this.current;
    const max = min < 0 ? this.current.max : this.current.max >>> 0;
    return max < min ? `a field runs from ${min} down to ${max}` : undefined;
  }
}
