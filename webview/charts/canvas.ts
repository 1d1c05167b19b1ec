import { FONT_SIZE, type Item, type Measure, type Scene } from '../../src/report/figures/draw/scene';

const ruler = new OffscreenCanvas(1, 1).getContext('2d')!;

export function measureIn(font: string): Measure {
  ruler.font = `${FONT_SIZE}px ${font}`;
  return (text) => ruler.measureText(text).width;
}

/** Sizes the canvas to the scene, with `density` dots for each pixel. */
export function paint(
  canvas: HTMLCanvasElement,
  { width, height, items }: Scene,
  font: string,
  density = devicePixelRatio,
): void {
  [canvas.width, canvas.height] = [Math.round(density * width), Math.round(density * height)];
  [canvas.style.width, canvas.style.height] = [`${width}px`, `${height}px`];
  const pen = canvas.getContext('2d');
  if (!pen) return;
  pen.scale(density, density);
  pen.font = `${FONT_SIZE}px ${font}`;
  pen.lineJoin = 'round';
  for (const item of items) paintItem(pen, item);
}

function paintItem(pen: CanvasRenderingContext2D, item: Item): void {
  pen.save();
  if ('clip' in item) {
    pen.clip(new Path2D(item.clip), 'evenodd');
    for (const inner of item.items) paintItem(pen, inner);
  } else if ('text' in item) {
    pen.translate(item.x, item.y);
    if (item.turned) pen.rotate(-Math.PI / 2);
    pen.fillStyle = item.fill;
    pen.fillText(item.text, 0, 0);
  } else {
    const { fill, stroke, width = 1, dash = [], opacity = 1 } = item;
    const path = new Path2D(item.path);
    Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth: width, globalAlpha: opacity });
    pen.setLineDash(dash);
    if (fill) pen.fill(path, item.evenOdd ? 'evenodd' : 'nonzero');
    if (stroke) pen.stroke(path);
  }
  pen.restore();
}
