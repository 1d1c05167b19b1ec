// Zooming along x: drag to select, Ctrl and the wheel, Shift and drag to pan, a double click or 0 to go back.
import type { Box } from '../../src/report/figures/draw/scene';
import type { Axis } from '../../src/report/figures/types';
import { iconButton } from '../controls';
import { element } from '../dom';

/** In the terms of an axis's own ends. */
export type Range = [from: number, to: number];

const KEY_FACTOR = 2;
const WHEEL_FACTOR = 1.2;
/** In pixels. A shorter drag is a click. */
const LEAST_DRAG = 6;

export class Zoom {
  /** Undefined while all is shown. */
  range?: Range;
  /** Since the button last went down. */
  hasDragged = false;
  /** What the keys zoom around, if not the middle. */
  centre?: number;
  readonly selection = element('div', { class: 'selection', hidden: true });
  /** Hidden while all is shown. */
  readonly resetButton = iconButton('screen-full', 'Reset zoom', () => this.to(undefined));
  private axis: Axis = { title: '', from: 0, to: 1 };

  constructor(
    canvas: HTMLElement,
    private readonly frames: () => Box[] | undefined,
    private readonly onChange: () => void,
  ) {
    this.resetButton.hidden = true;
    canvas.tabIndex = 0;
    canvas.classList.add('zooms');
    canvas.addEventListener('dblclick', () => this.to(undefined));
    canvas.addEventListener('pointerdown', (event) => event.button === 0 && this.drag(canvas, event));
    canvas.addEventListener('wheel', (event) => {
      // A plain wheel scrolls the page.
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.scale(WHEEL_FACTOR ** Math.sign(event.deltaY), this.placeAt(event.offsetX));
    });
    canvas.addEventListener('keydown', (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !'+=-0'.includes(event.key)) return;
      event.preventDefault();
      const [from, to] = this.shown;
      if (event.key === '0') this.to(undefined);
      else this.scale(KEY_FACTOR ** (event.key === '-' ? 1 : -1), this.centre ?? (from + to) / 2);
    });
  }

  get shown(): Range {
    return this.range ?? [this.axis.from, this.axis.to];
  }

  /** An axis of another quantity, or on another scale, is shown whole. */
  limitTo(axis: Axis): void {
    if (axis.title !== this.axis.title || axis.log !== this.axis.log) this.forget();
    this.axis = axis;
  }

  /** For when something else is about to be shown. */
  forget(): void {
    this.range = undefined;
    this.resetButton.hidden = true;
  }

  to(range: Range | undefined): void {
    const { from: start, to: end, whole } = this.axis;
    const least = whole ? 2 : Math.max(1e-7 * (end - start), 1e-12 * Math.abs(end));
    const width = range ? Math.max(least, range[1] - range[0]) : Infinity;
    const from = Math.max(start, Math.min(range?.[0] ?? 0, end - width));
    this.range = width < end - start ? [from, from + width] : undefined;
    this.resetButton.hidden = !this.range;
    this.onChange();
  }

  placeAt(x: number, [from, to] = this.shown): number {
    const { left = 0, right = 1 } = this.frames()?.[0] ?? {};
    return from + ((to - from) * (x - left)) / (right - left);
  }

  private scale(factor: number, centre: number): void {
    this.to(this.shown.map((end) => centre + factor * (end - centre)) as Range);
  }

  private drag(canvas: HTMLElement, { offsetX: start, shiftKey: pans, pointerId }: PointerEvent): void {
    const [frames, before, ended] = [this.frames(), this.shown, new AbortController()];
    if (!frames) return;
    const { left, right, top } = frames[0];
    const spanTo = (x: number): number[] =>
      [Math.min(start, x), Math.max(start, x)].map((end) => Math.max(left, Math.min(right, end)));
    const move = ({ offsetX }: PointerEvent): void => {
      this.hasDragged ||= Math.abs(offsetX - start) >= LEAST_DRAG;
      if (!this.hasDragged) return;
      const shift = this.placeAt(start, before) - this.placeAt(offsetX, before);
      if (pans) return this.to([before[0] + shift, before[1] + shift]);
      const [from, to] = spanTo(offsetX);
      const height = frames[frames.length - 1].bottom - top;
      Object.assign(this.selection.style, {
        left: `${from}px`,
        width: `${to - from}px`,
        top: `${top}px`,
        height: `${height}px`,
      });
      this.selection.hidden = false;
    };
    const end = ({ type, offsetX }: PointerEvent): void => {
      ended.abort();
      this.selection.hidden = true;
      const [from, to] = spanTo(offsetX);
      if (type === 'pointerup' && !pans && to - from >= LEAST_DRAG)
        this.to([this.placeAt(from), this.placeAt(to)]);
    };
    this.hasDragged = false;
    canvas.setPointerCapture(pointerId);
    canvas.addEventListener('pointermove', move, { signal: ended.signal });
    for (const type of ['pointerup', 'pointercancel'] as const)
      canvas.addEventListener(type, end, { signal: ended.signal });
  }
}
