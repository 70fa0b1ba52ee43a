// Draws the graticule. At street zoom it is all that shows the map moving and how far.

import type { CustomLayerInterface, Map as MapLibre } from "maplibre-gl";
import { Sprites } from "../gl/sprites";
import type { Look } from "../look";
import { paintCaption, paintSwatch } from "../symbols/marks";
import { Viewport } from "../viewport";
import { graticule } from "./graticule";

/** CSS pixels; room for the labels of many screens. */
const ATLAS_SIDE = 512;

/** Labels keep this far from the top left corner, where those of the two edges would meet. */
const CORNER_PIXELS = 40;

/** Latitudes are written this far in, so that the tool bar does not hide them. */
const TOOLBAR_PIXELS = 62;

export class GraticuleLayer implements CustomLayerInterface {
  readonly id = "graticule";
  readonly type = "custom";
  readonly #map: MapLibre;
  readonly #look: () => Look;
  readonly #wanted: () => boolean;
  #sprites: Sprites | undefined;

  constructor(map: MapLibre, look: () => Look, wanted: () => boolean) {
    this.#map = map;
    this.#look = look;
    this.#wanted = wanted;
  }

  render(gl: WebGL2RenderingContext): void {
    if (!this.#wanted()) return;
    const { palette, coordinates } = this.#look();
    const viewport = Viewport.of(this.#map);
    const sprites = (this.#sprites ??= new Sprites(gl, ATLAS_SIDE));
    sprites.begin(viewport, palette);

    const swatch = sprites.get("swatch", () => paintSwatch(palette.graticule));
    const caption = (text: string, x: number, y: number): void => {
      const sprite = sprites.get(text, (scale) => paintCaption(text, palette, scale));
      if (sprite) sprites.put(sprite, x, y);
    };
    const { meridians, parallels } = graticule(viewport, coordinates);
    for (const { at, text } of meridians) {
      if (swatch) sprites.stretch(swatch, at, 0, 1, viewport.height);
      if (at > CORNER_PIXELS) caption(text, at + 4, 11);
    }
    for (const { at, text } of parallels) {
      if (swatch) sprites.stretch(swatch, 0, at, viewport.width, 1);
      if (at > CORNER_PIXELS) caption(text, TOOLBAR_PIXELS, at - 8);
    }

    sprites.draw();
    if (sprites.unfinished) this.#map.triggerRepaint();
  }
}
