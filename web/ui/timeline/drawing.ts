import { MICROSECOND, MILLISECOND, SECOND } from '../../../src/base/time.js';
import type { Mark } from '../../worker/mark.js';
import type { TimelineData, Wave } from '../../worker/timeline.js';
import { type Lane, marksOf, RULER_HEIGHT, scrollingTop, topOf } from './lanes.js';

export interface Scene {
  lanes: Lane[];
  labelWidth: number;
  data: TimelineData;
  from: number;
  to: number;
  now: number;
  scroll: number;
  /** The lane that the arrow keys work in. */
  chosen?: Lane;
  /** The moment that a click would go to. */
  aim?: number;
}

/** In pixels. */
const TICK_GAP = 90;
const NARROWEST_LABEL = 14;
const SHORTEST_CUT = 50;

/** Paints a scene over the whole of a canvas, in the colours of its CSS variables. */
export class Painter {
  private readonly pen: CanvasRenderingContext2D;
  private readonly style: CSSStyleDeclaration;
  private readonly width: number;
  private readonly height: number;
  /** Where the labels end. */
  private readonly left: number;
  private readonly colours = new Map<string, string>();

  constructor(
    canvas: HTMLCanvasElement,
    private readonly scene: Scene,
  ) {
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    const [width, height] = [this.width, this.height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.left = scene.labelWidth;
    this.pen = canvas.getContext('2d') as CanvasRenderingContext2D;
    this.style = getComputedStyle(canvas);
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.pen.font = `10px ${this.style.fontFamily}`;
    this.pen.textBaseline = 'middle';
  }

  paint(): void {
    const { scene, width, height } = this;
    this.pen.clearRect(0, 0, width, height);
    this.clipped(this.left, 0, () => this.ruler());
    for (const lane of scene.lanes) {
      const top = topOf(lane, scene.scroll);
      if (top < height && top + lane.height > 0)
        this.clipped(0, lane.scrolls ? scrollingTop(scene.lanes) : 0, () => this.lane(lane, top));
    }
    for (const y of [RULER_HEIGHT - 1, scrollingTop(scene.lanes)]) this.box('line', 0, y, width, 1);
    this.box('line', this.left - 1, 0, 1, height);
    this.clipped(this.left, 0, () => {
      const x = Math.round(this.x(scene.now));
      // What lies ahead of the present is dimmed.
      this.box('panel', x, RULER_HEIGHT, width, height, 0.45);
      if (scene.aim !== undefined) this.box('muted', Math.round(this.x(scene.aim)), 0, 1, height);
      this.box('cursor', x - 1, 0, 2, height);
      this.box('cursor', x - 4, 0, 8, 5);
    });
  }

  /** Kept near the canvas, since far coordinates lose their precision. */
  private x(time: number): number {
    const { from, to } = this.scene;
    const x = this.left + ((time - from) / (to - from)) * (this.width - this.left);
    return Math.max(this.left - 10, Math.min(this.width + 10, x));
  }

  private ink(colour: string, alpha = 1): void {
    const value = this.colours.get(colour) ?? this.style.getPropertyValue(`--${colour}`);
    this.colours.set(colour, value);
    this.pen.fillStyle = value;
    this.pen.globalAlpha = alpha;
  }

  private box(colour: string, x: number, y: number, width: number, height: number, alpha = 1): void {
    this.ink(colour, alpha);
    this.pen.fillRect(x, y, width, height);
  }

  /** Cut short to fit, or left out. */
  private text(colour: string, text: string, x: number, y: number, room = Infinity): void {
    const needed = this.pen.measureText(text).width;
    const kept = Math.floor((text.length * room) / needed) - 2;
    if (needed > room && kept < 3) return;
    this.ink(colour);
    this.pen.fillText(needed > room ? `${text.slice(0, kept)}…` : text, x, y);
  }

  private clipped(left: number, top: number, draw: () => void): void {
    const { pen } = this;
    pen.save();
    pen.beginPath();
    pen.rect(left, top, this.width, this.height);
    pen.clip();
    draw();
    pen.restore();
  }

  private ruler(): void {
    const { from, to } = this.scene;
    const least = (((to - from) / (this.width - this.left)) * TICK_GAP) / MICROSECOND;
    const decade = 10 ** Math.floor(Math.log10(least));
    const step = MICROSECOND * decade * ([1, 2, 5].find((factor) => decade * factor >= least) ?? 10);
    const [unit, name] = to >= SECOND ? [SECOND, 's'] : [MILLISECOND, 'ms'];
    const digits = Math.max(0, Math.ceil(-Math.log10(step / unit) - 1e-9));
    for (let tick = Math.max(0, Math.ceil(from / step)); tick * step <= to; tick++) {
      const x = Math.round(this.x(tick * step));
      this.box('line', x, 4, 1, this.height, 0.7);
      this.text('muted', `${((tick * step) / unit).toFixed(digits)} ${name}`, x + 5, RULER_HEIGHT / 2 + 1);
    }
  }

  private lane(lane: Lane, top: number): void {
    const { source, name, role = '', height } = lane;
    const { data, chosen } = this.scene;
    if (lane === chosen) this.box('accent', 0, top, this.width, height, 0.14);
    const roleAt = Math.max(36, Math.round(this.pen.measureText(name).width) + 15);
    this.text('text', name, 10, top + height / 2 + 1, this.left - 12);
    this.text('muted', role, roleAt, top + height / 2 + 1, this.left - 4 - roleAt);
    this.clipped(this.left, 0, () => {
      if (source.kind !== 'pin') this.marks(marksOf(lane, data), top + 2, height - 4);
      else if (data.waves[source.pin]) this.wave(data.waves[source.pin], top + 4, height - 6);
    });
  }

  /** A label stands inside its mark if there is room, and else in the gap after it. */
  private marks(marks: Mark[], top: number, height: number): void {
    marks.forEach(({ start, end, tone, label, title }, index) => {
      const left = Math.round(this.x(start));
      const width = Math.round(this.x(end)) - left;
      const next = marks[index + 1]?.start;
      const gap = (next === undefined || next < start ? this.width : this.x(next)) - left - width;
      const isRoutine = tone === 'interrupt' || ((tone === 'host' || tone === 'device') && width < 2);
      const colour = `tone-${tone}`;
      if (isRoutine) this.box(colour, left, top + 4, 1, height - 8, 0.8);
      else this.box(colour, left, top, Math.max(width, 2), height, 0.2);
      if (width + gap >= NARROWEST_LABEL) {
        const whole = this.pen.measureText(label).width + 9;
        const needed = title && width + gap > SHORTEST_CUT ? Math.min(whole, width + gap - 2) : whole;
        const spills = !isRoutine && width < needed && width + gap > needed;
        if (spills) this.box(colour, left + width, top, needed - width, height, 0.1);
        const room = isRoutine ? gap : spills ? needed : width;
        this.text(
          isRoutine ? 'muted' : 'text',
          label,
          Math.max(left, this.left) + 5,
          top + height / 2 + 1,
          room - 6,
        );
      }
      if (!isRoutine) this.box(colour, left, top, 2, height);
    });
  }

  /** It goes over the steps once for each ink, since changing ink costs more than a rectangle. */
  private wave({ first, steps }: Wave, top: number, height: number): void {
    const { pen } = this;
    const { from, to } = this.scene.data;
    const xs = [from, ...steps.map(([time]) => time), to].map((time) => Math.round(this.x(time)));
    const stretches: [left: number, width: number, high: boolean][] = [];
    for (let index = 0; index <= steps.length; index++) {
      const high = index === 0 ? first : steps[index - 1][1];
      const last = stretches.at(-1);
      if (last?.[2] === high) last[1] = xs[index + 1] - last[0];
      else stretches.push([xs[index], xs[index + 1] - xs[index], high]);
    }
    this.ink('high', 0.13);
    for (const [left, width, high] of stretches) if (high) pen.fillRect(left, top, width, height);
    this.ink('high', 0.55);
    steps.forEach(([, , dense], index) => dense && pen.fillRect(xs[index + 1], top, 1, height));
    this.ink('high');
    for (const [left, width, high] of stretches) pen.fillRect(left, high ? top : top + height - 1, width, 1);
    steps.forEach(([, , dense], index) => dense || pen.fillRect(xs[index + 1], top, 1, height));
  }
}
