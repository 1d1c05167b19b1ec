// A figure on the page. It follows the width and the theme, and answers the pointer.
import { layOut, type Layout } from '../../src/report/figures/draw/layout';
import { isInside } from '../../src/report/figures/draw/scene';
import type { Figure } from '../../src/report/figures/types';
import { element, type Child } from '../dom';
import { measureIn, paint } from './canvas';
import { editorTheme } from './theme';
import { Zoom, type Range } from './zoom';

export interface ChartOptions {
  /** Lets the user zoom along x. */
  zooms?: boolean;
  /** A click on a point that has an id, or near it. */
  onPick?: (id: number) => void;
  /** What to say while the pointer is on such a point. */
  tipOf?: (id: number) => Child[];
  /** A click on an entry of the key. */
  onKey?: (label: string) => void;
  onDraw?: () => void;
}

/** Four lines. A saved figure has room for more. */
const KEY_HEIGHT = 72;
/** In pixels: how near a point the pointer must come for its tip, and for a click. */
const REACH = { tip: 14, click: 60 };

export class Chart {
  readonly canvas = element('canvas', { role: 'img' });
  private readonly tip = element('div', { class: 'readout', role: 'status' });
  readonly element = element('div', { class: 'figure' }, this.canvas, this.tip);
  readonly zoom?: Zoom;
  /** As they are on screen. */
  figure?: Figure;
  layout?: Layout;
  private describe?: (range?: Range) => Figure;
  private inputs: unknown[] = [];
  private width = 0;

  constructor(private readonly options: ChartOptions = {}) {
    // A chart in a closed section has no width.
    new ResizeObserver(() => this.element.clientWidth === this.width || this.paint()).observe(this.element);
    if (options.zooms)
      this.zoom = new Zoom(
        this.canvas,
        () => this.layout?.frames,
        () => this.draw(),
      );
    if (this.zoom) this.element.append(this.zoom.selection);
    this.canvas.addEventListener('click', ({ offsetX, offsetY }) => {
      const [label, found] = [
        this.keyAt(offsetX, offsetY),
        this.pointNear(offsetX, offsetY, this.zoom ? REACH.tip : REACH.click),
      ];
      if (label !== undefined) options.onKey?.(label);
      else if (found && !this.zoom?.hasDragged) options.onPick?.(found.id);
    });
    this.canvas.addEventListener('pointermove', ({ offsetX, offsetY }) => {
      const found = this.pointNear(offsetX, offsetY, REACH.tip);
      this.canvas.classList.toggle(
        'pointing',
        this.keyAt(offsetX, offsetY) !== undefined || Boolean(found && options.onPick),
      );
      if (options.tipOf) this.say(found ? options.tipOf(found.id) : [], found?.x, found?.y);
    });
    this.canvas.addEventListener('pointerleave', () => this.say([]));
  }

  /** False if it was last asked about the very same inputs in the same theme, so that it need not be shown again. */
  needs(...inputs: unknown[]): boolean {
    const before = this.inputs;
    this.inputs = [editorTheme(), ...inputs];
    return this.inputs.length !== before.length || this.inputs.some((input, i) => input !== before[i]);
  }

  /** `describe` is told the part of the x axis that is zoomed to, and may show more detail there. */
  show(describe: (range?: Range) => Figure): void {
    this.describe = describe;
    const whole = describe();
    this.zoom?.limitTo(whole.x);
    this.draw(whole);
  }

  /** Shows a tip about a point, at the other end of the plot, where the curve is least likely to be. */
  say(children: Child[], x = 0, y = 0): void {
    const { tip, layout } = this;
    tip.replaceChildren(...children.filter((child) => typeof child === 'string' || child instanceof Node));
    if (!layout || children.length === 0) return;
    const { top, bottom } = layout.frames[0];
    const left =
      x > layout.width / 2 ? x - tip.offsetWidth - 14 : Math.min(x + 14, layout.width - tip.offsetWidth);
    const upper = y < (top + bottom) / 2 ? bottom - tip.offsetHeight - 4 : top;
    tip.style.translate = `${Math.max(0, Math.round(left))}px ${Math.round(upper)}px`;
  }

  private draw(whole?: Figure): void {
    const range = this.zoom?.range;
    const figure = (!range && whole) || this.describe?.(range);
    if (!figure) return;
    this.figure = range ? { ...figure, x: { ...figure.x, from: range[0], to: range[1] } } : figure;
    this.canvas.setAttribute('aria-label', figure.summary);
    this.paint();
  }

  private paint(): void {
    this.width = this.element.clientWidth;
    if (!this.figure || this.width === 0) return;
    const theme = editorTheme();
    this.layout = layOut(this.figure, this.width, { theme, measure: measureIn(theme.font) }, KEY_HEIGHT);
    this.element.style.height = `${this.layout.height}px`;
    paint(this.canvas, this.layout, theme.font);
    this.options.onDraw?.();
  }

  private keyAt(x: number, y: number): string | undefined {
    return this.options.onKey && this.layout?.key.find((entry) => isInside(entry, x, y))?.label;
  }

  private pointNear(
    left: number,
    top: number,
    reach: number,
  ): { id: number; x: number; y: number } | undefined {
    let [found, least]: [ReturnType<Chart['pointNear']>, number] = [undefined, Infinity];
    for (const [k, frame] of this.layout?.frames.entries() ?? []) {
      for (const mark of isInside(frame, left, top, REACH.tip) ? (this.figure?.plots[k]?.marks ?? []) : []) {
        if (!('ids' in mark) || !mark.ids) continue;
        for (let i = 0; i < mark.x.length; i++) {
          const [x, y] = [frame.x(mark.x[i]), frame.y(mark.y[i])];
          const distance = Math.hypot(x - left, y - top);
          if (distance < least && (distance <= reach || mark.kind === 'cells'))
            [found, least] = [{ id: mark.ids[i], x, y }, distance];
        }
      }
    }
    return Number.isNaN(found?.id) ? undefined : found;
  }
}
