// Small images painted with canvas 2D, for the map's atlases and for lists.

import "@fontsource-variable/inter";

export const FONT_FAMILY = "Inter Variable";

/** One letter from each of the font's files, which load only when text needs them. */
const FONT_SAMPLE = "AĀẠЖѠΩἀ";

export interface Art {
  canvas: HTMLCanvasElement;
  /** The canvas pixel that sits on the position. */
  anchorX: number;
  anchorY: number;
}

export type Brush = CanvasRenderingContext2D;

export function font(weight: number, size: number): string {
  return `${weight} ${size}px "${FONT_FAMILY}", system-ui, sans-serif`;
}

/** A canvas does not wait for a font: it paints in the fallback, which a cache would then keep. */
export async function loadFont(): Promise<void> {
  await Promise.allSettled([document.fonts.load(font(500, 12), FONT_SAMPLE)]);
}

export function brushOf(canvas: HTMLCanvasElement): Brush {
  // Every image is read back once, which is slow from a canvas that lives on the GPU.
  const brush = canvas.getContext("2d", { willReadFrequently: true });
  if (!brush) throw new Error("Canvas 2D is not available.");
  return brush;
}

/** Paints an image of `width` by `height` units, each `scale` pixels, with 0, 0 in its middle. */
export function paint(
  width: number,
  height: number,
  scale: number,
  draw: (brush: Brush) => void,
): Art {
  const anchorX = Math.ceil((width * scale) / 2);
  const anchorY = Math.ceil((height * scale) / 2);
  const canvas = document.createElement("canvas");
  canvas.width = 2 * anchorX;
  canvas.height = 2 * anchorY;
  const brush = brushOf(canvas);
  brush.setTransform(scale, 0, 0, scale, anchorX, anchorY);
  brush.lineJoin = "round";
  brush.lineCap = "round";
  brush.textAlign = "center";
  draw(brush);
  return { canvas, anchorX, anchorY };
}

export function circle(radius: number): Path2D {
  const path = new Path2D();
  path.arc(0, 0, radius, 0, 2 * Math.PI);
  return path;
}

export function fill(brush: Brush, path: Path2D, color: string): void {
  brush.fillStyle = color;
  brush.fill(path);
}

export function stroke(brush: Brush, path: Path2D, color: string, width: number): void {
  brush.strokeStyle = color;
  brush.lineWidth = width;
  brush.stroke(path);
}
