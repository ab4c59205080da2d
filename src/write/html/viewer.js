// The page: its data, its switches and its legends.
/* global Camera, Painter, RAMP */

/**
 * @typedef {Record<"nodes" | "triangles" | "curves" | "net" | "points", string>} Arrays In base 64.
 * @typedef {Arrays & {scale: number, unit: string}} Scene
 * @typedef {{net: boolean, shared: boolean, scenes: Scene[]}} Page
 */

const SWITCHES = ["zebra", "curvature", "net", "points", "mesh"];

/**
 * The kinds of curvature in the order of the menu: name, power of length, and formula.
 * @type {[string, number, (a: number, b: number) => number][]}
 */
const MEASURES = [
  ["Mean curvature", 1, (a, b) => (a + b) / 2],
  ["Gaussian curvature", 2, (a, b) => a * b],
  ["Largest curvature", 1, (a, b) => Math.max(Math.abs(a), Math.abs(b))],
];

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} parent
 */
function element(selector, kind, parent = document) {
  const found = parent.querySelector(selector);
  if (!(found instanceof kind)) throw new Error(`the page has no ${selector}`);
  return found;
}

/**
 * @param {Scene} scene
 * @returns {Shape}
 */
function decode(scene) {
  const bytes = (/** @type {string} */ text) => {
    const letters = atob(text);
    return new Uint8Array(letters.length).map((_, at) => letters.charCodeAt(at)).buffer;
  };
  const [nodes, curves, net, points] = [scene.nodes, scene.curves, scene.net, scene.points].map(
    (text) => new Float32Array(bytes(text)),
  );
  return { nodes, curves, net, points, triangles: new Uint32Array(bytes(scene.triangles)) };
}

/**
 * The size of curvature that 19 in 20 curved vertices stay below, so that a few sharp ones do not
 * take all the colours.
 * @param {Shape[]} shapes
 * @param {(a: number, b: number) => number} formula
 */
function usualCurvature(shapes, formula) {
  const sizes = [];
  for (const { nodes, curves } of shapes) {
    for (let at = 0; at < nodes.length; at += 8) sizes.push(Math.abs(formula(nodes[at + 6], nodes[at + 7])));
    for (let at = 0; at < curves.length; at += 4) sizes.push(curves[at + 3]);
  }
  const sorted = new Float32Array(sizes.filter((size) => size > 1e-6)).sort();
  return sorted[Math.floor(0.95 * sorted.length)] ?? 1;
}

/**
 * @param {HTMLElement} legend
 * @param {Scene} scene
 * @param {number} measure
 * @param {number} range
 */
function fillLegend(legend, scene, measure, range) {
  const isCurve = scene.nodes === "";
  const [name, power] = isCurve ? ["Curvature", 1] : MEASURES[measure];
  const [title, bar, low, high] = /** @type {HTMLElement[]} */ ([...legend.children]);
  const end = Number((range * scene.scale ** power).toPrecision(3));
  const text = end < 1e-3 || end >= 1e5 ? end.toExponential() : `${end}`;
  title.textContent = scene.unit ? `${name}, 1/${scene.unit}${power > 1 ? "²" : ""}` : `${name} as drawn`;
  bar.style.background = `linear-gradient(to right, ${RAMP.map((stop) => `rgb(${stop})`)})`;
  low.textContent = isCurve ? "0" : `≤ −${text}`;
  high.textContent = `≥ ${text}`;
}

class Viewer {
  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    /** @type {Page} */
    this.page = JSON.parse(element("#data", HTMLScriptElement).text);
    this.shapes = this.page.scenes.map(decode);
    this.main = element("main", HTMLElement);
    this.views = [...this.main.querySelectorAll(".view")];
    this.boxes = SWITCHES.map((name) => element(`[name=${name}]`, HTMLInputElement));
    this.menu = element("#measure", HTMLSelectElement);
    this.painter = new Painter(gl);
    this.camera = new Camera(0, 0, 1);
    /** @type {{low: number[], high: number[]}[]} What each panel shows at first. */
    this.extents = [];
    /** @type {number[][]} For each kind of curvature, the range of each panel. */
    this.ranges = [];
    this.isDue = false;

    const redraw = () => this.redraw();
    this.camera.follow(this.main, (event) => this.offset(event), redraw);
    element("header", HTMLElement).addEventListener("change", redraw);
    element("#reset", HTMLElement).addEventListener("click", () => this.resetView());
    window.addEventListener("hashchange", () => this.readFragment());
    new ResizeObserver(redraw).observe(this.main);
    this.readFragment();
  }

  /**
   * A figure for each panel; one for all if they share their frame.
   * @template T
   * @param {(shapes: Shape[]) => T} figure
   */
  forPanels(figure) {
    if (!this.page.shared) return this.shapes.map((shape) => figure([shape]));
    const common = figure(this.shapes);
    return this.shapes.map(() => common);
  }

  readFragment() {
    const fragment = new URLSearchParams(location.hash.slice(1));
    const hasFaces = this.shapes.some((shape) => shape.triangles.length > 0);
    const points = this.shapes[0].points.length / 4;
    /** @type {Record<string, boolean | undefined>} */
    const usable = { zebra: hasFaces, mesh: hasFaces, points: points > 0 };
    /** @type {Record<string, boolean | undefined>} */
    const atFirst = { net: this.page.net, points: !hasFaces || points <= 2500 };
    for (const box of this.boxes) {
      box.disabled = usable[box.name] === false;
      const isWanted = fragment.has(box.name) ? fragment.get(box.name) !== "0" : atFirst[box.name];
      box.checked = !box.disabled && isWanted === true;
    }
    this.menu.value = fragment.get("curvature") ?? "";
    this.menu.selectedIndex = Math.max(0, this.menu.selectedIndex);
    this.menu.hidden = !hasFaces;
    element("header", HTMLElement).hidden = fragment.has("bare");
    const count = this.shapes.length;
    const wanted = fragmentNumber("columns", count <= 3 ? count : Math.ceil(Math.sqrt(count)));
    const columns = Math.min(count, Math.max(1, Math.round(wanted)));
    this.main.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 1fr))`;
    this.resetView();
  }

  resetView() {
    // A curve in a plane of two axes is first seen face on.
    const isFlat = (/** @type {number} */ axis) =>
      this.shapes.every(({ nodes, curves }) =>
        nodes.length === 0 && curves.every((value, at) => at % 4 !== axis || Math.abs(value - curves[axis]) < 1e-6));
    const [azimuth, elevation] = [[0, 90], [0, 0], [90, 0]].find((_, k) => isFlat(2 - k)) ?? [30, 28];
    const zoom = Math.max(0.1, fragmentNumber("zoom", 1));
    Object.assign(this.camera, new Camera(fragmentNumber("az", azimuth), fragmentNumber("el", elevation), zoom));
    const hasNet = element("[name=net]", HTMLInputElement).checked;
    /** @type {(shape: Shape) => [Float32Array, number][]} */
    const arrays = (shape) => [[shape.nodes, 8], [shape.curves, 4], [hasNet ? shape.net : shape.curves, 4]];
    this.extents = this.forPanels((shapes) => this.camera.extent(shapes.flatMap(arrays)));
    this.redraw();
  }

  /**
   * How far the pointer is from the middle of the nearest panel.
   * @param {MouseEvent} event
   */
  offset(event) {
    const offsets = this.views.map((view) => {
      const { left, top, width, height } = view.getBoundingClientRect();
      return [event.clientX - left - width / 2, event.clientY - top - height / 2];
    });
    return offsets.reduce((best, next) => (Math.hypot(...next) < Math.hypot(...best) ? next : best));
  }

  redraw() {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      this.draw();
    });
  }

  draw() {
    const { camera, painter: { gl } } = this;
    const [whole, density] = [this.main.getBoundingClientRect(), window.devicePixelRatio];
    const [wide, high] = [whole.width, whole.height].map((side) => Math.round(side * density));
    if (gl.canvas.width !== wide || gl.canvas.height !== high) Object.assign(gl.canvas, { width: wide, height: high });
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);

    const on = Object.fromEntries(this.boxes.map((box) => [box.name, box.checked]));
    const measure = this.menu.selectedIndex;
    if (on.curvature) this.ranges[measure] ??= this.forPanels((shapes) => usualCurvature(shapes, MEASURES[measure][2]));
    const axes = camera.axes();
    const turn = [0, 1, 2].flatMap((column) => axes.map((axis) => axis[column]));
    const rectangles = this.views.map((view) => view.getBoundingClientRect());
    // One size for all, though captions may leave the panels different room.
    const room = [Math.min(...rectangles.map((own) => own.width)), Math.min(...rectangles.map((own) => own.height))];
    rectangles.forEach(({ left, bottom, width, height }, index) => {
      const { low, high } = this.extents[index];
      const fit = 0.86 * Math.min(...room.map((side, k) => side / Math.max(high[k] - low[k], 1e-3)));
      const shift = camera.pan.map((pan, k) => pan / fit - (low[k] + high[k]) / 2);
      const range = this.ranges[measure]?.[index] ?? 0;
      const legend = element(".legend", HTMLElement, this.views[index]);
      legend.hidden = !on.curvature || (this.page.shared && index > 0);
      fillLegend(legend, this.page.scenes[index], measure, range);
      const viewport = [left - whole.left, whole.bottom - bottom, width, height].map((at) => Math.round(at * density));
      const scale = fit * camera.zoom * density;
      this.painter.paint(this.shapes[index], viewport, { turn, scale, shift, density, on, measure, range });
    });
  }
}

/**
 * @param {string} name
 * @param {number} otherwise
 */
function fragmentNumber(name, otherwise) {
  const value = parseFloat(new URLSearchParams(location.hash.slice(1)).get(name) ?? "");
  return Number.isFinite(value) ? value : otherwise;
}

/** @param {string} text */
function fail(text) {
  Object.assign(element("#failure", HTMLElement), { textContent: text, hidden: false });
}

function start() {
  const canvas = element("canvas", HTMLCanvasElement);
  // Keeping the buffer lets the browser save and print the picture.
  const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true });
  if (!gl) {
    fail("This page needs WebGL 2, which the browser lacks or has switched off. Turn on hardware acceleration, or open the page in another browser.");
    return;
  }
  canvas.addEventListener("webglcontextlost", () => fail("The browser took WebGL away from this page. Reload it."));
  try {
    new Viewer(gl);
  } catch (error) {
    fail(`The model cannot be shown: ${error}`);
  }
}

start();
