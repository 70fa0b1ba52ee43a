// What the map's own WebGL drawing shares: linking shaders, and feeding them a list each frame.

/** Turns device pixels from the top left into clip space. */
const VERTEX_PRELUDE = `#version 300 es
uniform vec2 screen;
vec4 clip(vec2 pixel) {
  return vec4((pixel / screen * 2.0 - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}`;

const FRAGMENT_PRELUDE = `#version 300 es
precision highp float;
out vec4 color;`;

export interface Shaders {
  vertex: string;
  fragment: string;
  /** The number of floats in each attribute, by location. */
  attributes: number[];
  /** A record is one instance, rather than one vertex. */
  instanced: boolean;
}

/** A shader program with the records that it will draw next. */
export class Program {
  readonly #gl: WebGL2RenderingContext;
  readonly #program: WebGLProgram;
  readonly #layout: WebGLVertexArrayObject;
  readonly #buffer: WebGLBuffer;
  readonly #uniforms = new Map<string, WebGLUniformLocation | null>();
  readonly #stride: number;
  /** Replaced when it grows, so read it after `append`. */
  records = new Float32Array(4096);
  count = 0;

  constructor(gl: WebGL2RenderingContext, shaders: Shaders) {
    this.#gl = gl;
    this.#program = link(gl, shaders);
    this.#stride = shaders.attributes.reduce((sum, size) => sum + size);
    this.#layout = gl.createVertexArray();
    this.#buffer = gl.createBuffer();

    gl.bindVertexArray(this.#layout);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.#buffer);
    const bytes = Float32Array.BYTES_PER_ELEMENT;
    let offset = 0;
    shaders.attributes.forEach((size, location) => {
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, size, gl.FLOAT, false, this.#stride * bytes, offset * bytes);
      gl.vertexAttribDivisor(location, shaders.instanced ? 1 : 0);
      offset += size;
    });
    gl.bindVertexArray(null);
  }

  /** Makes room for one more record, and says where in `records` it starts. */
  append(): number {
    const at = this.count++ * this.#stride;
    if (at + this.#stride > this.records.length) {
      const larger = new Float32Array(2 * this.records.length);
      larger.set(this.records);
      this.records = larger;
    }
    return at;
  }

  uniform(name: string): WebGLUniformLocation | null {
    if (!this.#uniforms.has(name)) {
      this.#uniforms.set(name, this.#gl.getUniformLocation(this.#program, name));
    }
    return this.#uniforms.get(name) ?? null;
  }

  /** Uploads the records, lets `draw` set its uniforms and draw them, and empties the list. */
  flush(draw: (count: number) => void): void {
    if (this.count === 0) return;
    const gl = this.#gl;
    gl.useProgram(this.#program);
    gl.bindVertexArray(this.#layout);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.#buffer);
    gl.bufferData(
      gl.ARRAY_BUFFER,
      this.records.subarray(0, this.count * this.#stride),
      gl.STREAM_DRAW,
    );
    gl.uniform2f(this.uniform("screen"), gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.disable(gl.DEPTH_TEST);
    draw(this.count);
    gl.bindVertexArray(null);
    this.count = 0;
  }
}

function link(gl: WebGL2RenderingContext, { vertex, fragment }: Shaders): WebGLProgram {
  const program = gl.createProgram();
  const stages = [
    [gl.VERTEX_SHADER, VERTEX_PRELUDE + vertex],
    [gl.FRAGMENT_SHADER, FRAGMENT_PRELUDE + fragment],
  ] as const;
  for (const [stage, source] of stages) {
    const shader = gl.createShader(stage);
    if (!shader) continue;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
    gl.deleteShader(shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS) && !gl.isContextLost()) {
    throw new Error(`A map shader did not link: ${gl.getProgramInfoLog(program)}`);
  }
  return program;
}
