// Draws tracks as plain dots when there are too many for symbols. A dot is a single vertex and
// needs no texture, which is several times cheaper than a sprite where the GPU is emulated.

import { channels } from "../color";
import type { Palette } from "../palette";
import type { Viewport } from "../viewport";
import { Program, type Shaders } from "./program";
import { TONE } from "./tone";

const SHADERS: Shaders = {
  attributes: [4],
  instanced: false,
  vertex: `${TONE}
    layout(location = 0) in vec4 record; // x, y, 0xrrggbb, stale
    uniform float diameter;
    flat out vec4 body;
    void main() {
      gl_Position = clip(record.xy);
      gl_PointSize = diameter;
      vec3 rgb = vec3((ivec3(record.z) >> ivec3(16, 8, 0)) & 255) / 255.0;
      body = tone(vec4(rgb, 1.0), record.w);
    }`,
  fragment: `
    uniform float diameter;
    flat in vec4 body;
    void main() {
      // Pixels in from the edge. The outermost darken, to part a dot from its neighbours.
      float depth = (0.5 - distance(gl_PointCoord, vec2(0.5))) * diameter;
      float rim = smoothstep(0.04, 0.24, depth / diameter);
      color = vec4(body.rgb * rim, body.a) * clamp(depth + 0.5, 0.0, 1.0);
    }`,
};

/** `#rrggbb` as the number that `Dots.put` takes. A 32-bit float holds it exactly. */
export function packColor(color: string): number {
  const [red, green, blue] = channels(color);
  return (red << 16) | (green << 8) | blue;
}

export class Dots {
  readonly #gl: WebGL2RenderingContext;
  readonly #program: Program;
  #ratio = 1;

  constructor(gl: WebGL2RenderingContext) {
    this.#gl = gl;
    this.#program = new Program(gl, SHADERS);
  }

  begin({ ratio }: Viewport): void {
    this.#ratio = ratio;
  }

  put(x: number, y: number, color: number, stale: boolean): void {
    const at = this.#program.append();
    const { records } = this.#program;
    records[at] = Math.round(x * this.#ratio);
    records[at + 1] = Math.round(y * this.#ratio);
    records[at + 2] = color;
    records[at + 3] = stale ? 1 : 0;
  }

  /** Draws what was put since the last call, `diameter` CSS pixels across. */
  draw(diameter: number, palette: Palette): void {
    const gl = this.#gl;
    this.#program.flush((count) => {
      gl.uniform1f(this.#program.uniform("diameter"), diameter * this.#ratio);
      gl.uniform1i(this.#program.uniform("redOnly"), palette.redOnly ? 1 : 0);
      gl.drawArrays(gl.POINTS, 0, count);
    });
  }
}
