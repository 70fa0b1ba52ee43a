// Draws any number of atlas images in one instanced call, pixel for pixel.

import type { Palette } from "../palette";
import type { Art } from "../symbols/art";
import type { Viewport } from "../viewport";
import { Atlas, type Sprite } from "./atlas";
import { Program, type Shaders } from "./program";
import { Texture } from "./texture";
import { TONE } from "./tone";

/** Device pixels. Every GPU of the last decade has textures this large. */
const MAX_ATLAS_SIDE = 4096;

const SHADERS: Shaders = {
  attributes: [4, 4, 4],
  instanced: true,
  vertex: `
    layout(location = 0) in vec4 place;  // x, y, radians clockwise, stale
    layout(location = 1) in vec4 box;    // left, top, width, height, from the place
    layout(location = 2) in vec4 source; // the same, in the atlas
    uniform float atlasSide;
    out vec2 texel;
    flat out float stale;
    void main() {
      vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1);
      float c = cos(place.z), s = sin(place.z);
      gl_Position = clip(place.xy + mat2(c, s, -s, c) * (box.xy + corner * box.zw));
      texel = (source.xy + corner * source.zw) / atlasSide;
      stale = place.w;
    }`,
  fragment: `${TONE}
    uniform sampler2D atlas;
    in vec2 texel;
    flat in float stale;
    void main() {
      color = tone(texture(atlas, texel), stale);
    }`,
};

export class Sprites {
  readonly #gl: WebGL2RenderingContext;
  readonly #program: Program;
  readonly #texture: Texture;
  readonly #atlas: Atlas;
  readonly #cssSide: number;
  #palette: Palette | undefined;
  #scale = 0;
  #ratio = 1;

  /** `atlasSide` is in CSS pixels, so that a dense screen holds as many images as any other. */
  constructor(gl: WebGL2RenderingContext, atlasSide: number) {
    this.#gl = gl;
    this.#program = new Program(gl, SHADERS);
    this.#texture = new Texture(gl);
    this.#atlas = new Atlas(this.#texture);
    this.#cssSide = atlasSide;
  }

  /** Some image is still missing, so another frame is needed. */
  get unfinished(): boolean {
    return this.#atlas.unfinished;
  }

  get #side(): number {
    return Math.min(MAX_ATLAS_SIDE, Math.ceil(this.#cssSide * this.#scale));
  }

  /** Starts a frame. Images that were painted for another theme or screen are dropped. */
  begin({ ratio }: Viewport, palette: Palette): void {
    // A fractional ratio wobbles as the canvas is resized to whole pixels.
    const scale = Math.round(ratio * 20) / 20;
    this.#ratio = ratio;
    if (palette !== this.#palette || scale !== this.#scale) {
      this.#palette = palette;
      this.#scale = scale;
      this.#atlas.clear(this.#side);
    }
    this.#atlas.beginFrame();
  }

  /** `paint` is told how many device pixels make a CSS pixel. */
  get(key: string, paint: (scale: number) => Art): Sprite | undefined {
    return this.#atlas.get(key, () => paint(this.#scale));
  }

  /** Puts the sprite's anchor on a point in CSS pixels, turned clockwise about it. */
  put(sprite: Sprite, x: number, y: number, stale = false, degrees = 0): void {
    const { left, top, width, height, anchorX, anchorY } = sprite;
    const place = [this.#snap(x), this.#snap(y), (degrees * Math.PI) / 180, Number(stale)];
    this.#append([...place, -anchorX, -anchorY, width, height, left, top, width, height]);
  }

  /** Fills a rectangle in CSS pixels with the colour at the sprite's anchor. */
  stretch(sprite: Sprite, x: number, y: number, width: number, height: number): void {
    const place = [this.#snap(x), this.#snap(y), 0, 0];
    const source = [sprite.left + sprite.anchorX, sprite.top + sprite.anchorY, 0, 0];
    this.#append([...place, 0, 0, this.#snap(width), this.#snap(height), ...source]);
  }

  /** Draws what was put since the last call, later sprites on top. */
  draw(): void {
    const gl = this.#gl;
    this.#program.flush((count) => {
      this.#texture.bind();
      gl.uniform1f(this.#program.uniform("atlasSide"), this.#side);
      gl.uniform1i(this.#program.uniform("redOnly"), this.#palette?.redOnly ? 1 : 0);
      gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, count);
    });
  }

  #snap(cssPixels: number): number {
    return Math.round(cssPixels * this.#ratio);
  }

  #append(record: number[]): void {
    const at = this.#program.append();
    this.#program.records.set(record, at);
  }
}
