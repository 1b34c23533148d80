import { bytesToHex } from '../../src/base/hex.js';
import type { SpiBus } from './layout.js';
import type { Mark } from './mark.js';
import type { Tile } from './tiles.js';

/** What was clocked while one part was selected. */
export interface SpiFrame {
  start: number;
  end: number;
  /** As `0` and `1`. */
  mosi: string;
  miso: string;
  /** The tiles do not hold its start, or its end. */
  lacksStart: boolean;
  lacksEnd: boolean;
}

/** A run of equal bytes is counted in a label from this length on. */
const LONG_RUN = /\b([\da-f]{2})(?: \1\b){3,}/g;
/** Of each direction. Firmware may clock a bus all day without deselecting. */
const MOST_BITS = 8 * 256;

/** A pin's level at times that only go forwards, after all edges at that time. */
function follower({ levels, edges }: Tile, pin: number): (time: number) => boolean {
  let passed = 0;
  return (time) => {
    while (edges[pin][passed] <= time) passed++;
    return levels[pin] !== (passed % 2 === 1);
  };
}

/** Takes both data lines at each rising edge of the clock, as the parts do. A selection without a clock is no frame. */
export function spiFrames(tiles: Tile[], bus: SpiBus): SpiFrame[] {
  const frames: SpiFrame[] = [];
  let open: SpiFrame | undefined;
  const begin = (start: number, lacksStart: boolean): void =>
    void frames.push((open = { start, end: start, mosi: '', miso: '', lacksStart, lacksEnd: true }));
  tiles.forEach((tile, index) => {
    let isSelected = tile.levels[bus.select] === bus.isActiveHigh;
    if (tiles[index - 1]?.end !== tile.start) {
      open = undefined;
      if (isSelected) begin(tile.start, tile.start > 0);
    }
    const selects = tile.edges[bus.select];
    let passed = 0;
    const selectUpTo = (time: number): void => {
      for (; selects[passed] <= time; passed++) {
        if (open) Object.assign(open, { end: selects[passed], lacksEnd: false });
        open = undefined;
        if ((isSelected = !isSelected)) begin(selects[passed], false);
      }
    };
    const [mosiAt, misoAt] = [follower(tile, bus.mosi), follower(tile, bus.miso)];
    const clocks = tile.edges[bus.clock];
    for (let edge = Number(tile.levels[bus.clock]); edge < clocks.length; edge += 2) {
      selectUpTo(clocks[edge]);
      if (!open || open.mosi.length > MOST_BITS) continue;
      open.mosi += Number(mosiAt(clocks[edge]));
      open.miso += Number(misoAt(clocks[edge]));
    }
    selectUpTo(tile.end);
    if (open) open.end = tile.end;
  });
  return frames.filter(({ mosi }) => mosi !== '');
}

/** Bytes, with the bits that are left over in binary. Those come first on Microwire, whose frames end with their data. */
function spell(bits: string, isOddFirst: boolean): string {
  const odd = bits.length % 8;
  const cut = isOddFirst ? odd : bits.length - odd;
  const [before, after] = [bits.slice(0, cut), bits.slice(cut)];
  const [whole, rest] = isOddFirst ? [after, before] : [before, after];
  const bytes = bytesToHex(whole.match(/.{8}/g)?.map((byte) => parseInt(byte, 2)) ?? [], ' ');
  const parts = [bytes, rest && `0b${rest}`].filter(Boolean);
  return (isOddFirst ? parts.reverse() : parts).join(' ');
}

export function spiMark(frame: SpiFrame, { isActiveHigh }: SpiBus): Mark {
  const { start, end, lacksStart } = frame;
  // Without its first bit, there is no telling where a byte begins.
  if (lacksStart)
    return {
      start,
      end,
      tone: 'bus',
      label: '…',
      detail: 'selected since before the view; pan back to see its bytes',
    };
  const isCut = frame.lacksEnd || frame.mosi.length > MOST_BITS;
  const [mosi, miso] = [frame.mosi, frame.miso].map(
    (bits) => spell(bits.slice(0, MOST_BITS), isActiveHigh && !isCut) + (isCut ? ' …' : ''),
  );
  const label = `${mosi} → ${miso}`.replace(LONG_RUN, (run, byte) => `${byte}×${(run.length + 1) / 3}`);
  return { start, end, tone: 'device', label, title: 'SPI frame', detail: `MOSI ${mosi}\nMISO ${miso}` };
}
