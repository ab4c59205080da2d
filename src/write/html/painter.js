// Draws one scene into one rectangle of the canvas.
/* global EYE, SHADERS */
/* exported Painter */

/**
 * @typedef {object} Shape The arrays of a scene; `scene.rs` gives their layout.
 * @property {Float32Array} nodes
 * @property {Uint32Array} triangles
 * @property {Float32Array} curves
 * @property {Float32Array} net
 * @property {Float32Array} points
 *
 * @typedef {object} Look
 * @property {number[]} turn The camera's axes, as a matrix by columns.
 * @property {number} scale Device pixels to a unit of the frame.
 * @property {number[]} shift In units of the frame.
 * @property {number} density Device pixels to a CSS pixel.
 * @property {Record<string, boolean>} on The switches.
 * @property {number} measure The kind of curvature, by its place in the menu.
 * @property {number} range The curvature at the end of the colour ramp.
 */

const TINTS = {
  surface: [0.42, 0.63, 0.88, 1],
  curve: [0.12, 0.39, 0.78, 1],
  wire: [0.05, 0.1, 0.2, 0.25],
  net: [0.2, 0.24, 0.3, 0.9],
  hiddenNet: [0.2, 0.24, 0.3, 0.18],
  point: [0.89, 0.29, 0.18, 1],
};

class Painter {
  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.programs = new Map(Object.entries(SHADERS).map(([name, sources]) => [name, this.link(sources)]));
    /** @type {Map<Float32Array | Uint32Array, WebGLBuffer>} */
    this.buffers = new Map();
    /** @type {Map<Uint32Array, Uint32Array>} */
    this.wires = new Map();
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.POLYGON_OFFSET_FILL);
  }

  /** @param {string[]} sources The vertex and the fragment shader. */
  link(sources) {
    const { gl } = this;
    const program = gl.createProgram();
    [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((kind, index) => {
      const shader = gl.createShader(kind);
      if (!shader) throw new Error("no shader could be made");
      gl.shaderSource(shader, sources[index]);
      gl.compileShader(shader);
      if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(`${gl.getShaderInfoLog(shader)}`);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(`${gl.getProgramInfoLog(program)}`);
    return program;
  }

  /**
   * Binds an array, which is sent to the card the first time.
   * @param {Float32Array | Uint32Array} array
   */
  bind(array) {
    const { gl } = this;
    const target = array instanceof Uint32Array ? gl.ELEMENT_ARRAY_BUFFER : gl.ARRAY_BUFFER;
    const known = this.buffers.get(array);
    const buffer = known ?? gl.createBuffer();
    gl.bindBuffer(target, buffer);
    if (!known) gl.bufferData(target, array, gl.STATIC_DRAW);
    this.buffers.set(array, buffer);
  }

  /**
   * @param {Float32Array} array
   * @param {number} stride The numbers from one vertex, or instance, to the next.
   * @param {number[]} sizes The numbers in each attribute.
   * @param {number} divisor 1 if the attributes belong to instances.
   */
  feed(array, stride, sizes, divisor = 0) {
    const { gl } = this;
    this.bind(array);
    [0, 1, 2].forEach((index) => gl.disableVertexAttribArray(index));
    let offset = 0;
    sizes.forEach((size, index) => {
      gl.enableVertexAttribArray(index);
      gl.vertexAttribPointer(index, size, gl.FLOAT, false, 4 * stride, 4 * offset);
      gl.vertexAttribDivisor(index, divisor);
      offset += size;
    });
  }

  /**
   * The sides of the triangles, as pairs of nodes.
   * @param {Uint32Array} triangles
   */
  sides(triangles) {
    const corner = (/** @type {number} */ at) => triangles[3 * Math.floor(at / 6) + (((at % 6) + 1) >> 1) % 3];
    const sides = this.wires.get(triangles) ?? new Uint32Array(2 * triangles.length).map((_, at) => corner(at));
    this.wires.set(triangles, sides);
    return sides;
  }

  /**
   * @param {Shape} shape
   * @param {number[]} viewport The left, bottom, width and height, in device pixels.
   * @param {Look} look
   */
  paint(shape, [left, bottom, width, height], look) {
    const { gl } = this;
    const range = look.on.curvature ? look.range : 0;
    /** @type {(name: string, tint: number[], size?: number, colours?: number) => void} */
    const use = (name, tint, size = 0, colours = 0) => {
      const program = /** @type {WebGLProgram} */ (this.programs.get(name));
      const at = (/** @type {string} */ uniform) => gl.getUniformLocation(program, uniform);
      gl.useProgram(program);
      gl.uniformMatrix3fv(at("turn"), false, look.turn);
      gl.uniform2f(at("magnify"), (2 * look.scale) / width, (2 * look.scale) / height);
      gl.uniform2fv(at("shift"), look.shift);
      gl.uniform2f(at("pixel"), 2 / width, 2 / height);
      gl.uniform1f(at("eye"), EYE);
      gl.uniform4fv(at("tint"), tint);
      gl.uniform1f(at("size"), size * look.density);
      gl.uniform1f(at("range"), colours);
      gl.uniform1i(at("measure"), look.measure);
      gl.uniform1i(at("zebra"), Number(look.on.zebra));
    };
    /** @type {(vertices: Float32Array, tint: number[], size: number, colours?: number) => void} */
    const lines = (vertices, tint, size, colours) => {
      if (vertices.length === 0) return;
      use("line", tint, size, colours);
      this.feed(vertices, 4, [4, 4], 1);
      gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, vertices.length / 4 - 1);
    };
    /** @type {(vertices: Float32Array, tint: number[], largest: number) => void} */
    const dots = (vertices, tint, largest) => {
      if (vertices.length === 0) return;
      const room = look.scale / look.density / Math.sqrt(vertices.length);
      use("dot", tint, Math.max(2, Math.min(largest, room / 1.5)));
      this.feed(vertices, 4, [4]);
      gl.drawArrays(gl.POINTS, 0, vertices.length / 4);
    };

    gl.viewport(left, bottom, width, height);
    gl.depthFunc(gl.LEQUAL);
    if (shape.triangles.length > 0) {
      use("surface", TINTS.surface, 0, range);
      this.feed(shape.nodes, 8, [3, 3, 2]);
      this.bind(shape.triangles);
      gl.polygonOffset(1, 1);
      gl.drawElements(gl.TRIANGLES, shape.triangles.length, gl.UNSIGNED_INT, 0);
      gl.polygonOffset(0, 0);
    }
    gl.depthMask(false);
    if (look.on.mesh && shape.triangles.length > 0) {
      use("wire", TINTS.wire);
      this.bind(this.sides(shape.triangles));
      gl.drawElements(gl.LINES, 2 * shape.triangles.length, gl.UNSIGNED_INT, 0);
    }
    if (look.on.net) {
      gl.depthFunc(gl.GREATER);
      lines(shape.net, TINTS.hiddenNet, 1);
      gl.depthFunc(gl.LEQUAL);
      lines(shape.net, TINTS.net, 1);
      dots(shape.net, TINTS.net, 5);
    }
    gl.depthMask(true);
    lines(shape.curves, TINTS.curve, range > 0 ? 4.5 : 3, range);
    if (look.on.points) dots(shape.points, TINTS.point, 8);
  }
}
