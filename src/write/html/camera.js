// The one camera of all panels, and the mouse, touch and keys that move it.
/* exported EYE, Camera */

/** The distance of the eye from the model, which lies in the unit ball. */
const EYE = 6;

/** Looks at the origin with z up. At azimuth 0 it is on the side of negative y. */
class Camera {
  /**
   * @param {number} azimuth In degrees.
   * @param {number} elevation In degrees.
   * @param {number} zoom 1 fits the model to its panel.
   */
  constructor(azimuth, elevation, zoom) {
    this.azimuth = azimuth;
    this.elevation = elevation;
    this.zoom = zoom;
    /** In CSS pixels at zoom 1, rightwards and upwards. */
    this.pan = [0, 0];
  }

  /** The directions rightwards, upwards and towards the eye. */
  axes() {
    const [a, e] = [this.azimuth, this.elevation].map((degrees) => (degrees * Math.PI) / 180);
    return [
      [Math.cos(a), Math.sin(a), 0],
      [-Math.sin(e) * Math.sin(a), Math.sin(e) * Math.cos(a), Math.cos(e)],
      [Math.cos(e) * Math.sin(a), -Math.cos(e) * Math.cos(a), Math.sin(e)],
    ];
  }

  /**
   * The least and greatest x and y at which vertices are seen.
   * @param {[Float32Array, number][]} arrays Each with the count of numbers to a vertex.
   */
  extent(arrays) {
    const axes = this.axes();
    const low = [Infinity, Infinity];
    const high = [-Infinity, -Infinity];
    for (const [array, stride] of arrays) {
      for (let at = 0; at < array.length; at += stride) {
        const seen = axes.map((axis) => axis[0] * array[at] + axis[1] * array[at + 1] + axis[2] * array[at + 2]);
        for (const k of [0, 1]) {
          low[k] = Math.min(low[k], seen[k] / (1 - seen[2] / EYE));
          high[k] = Math.max(high[k], seen[k] / (1 - seen[2] / EYE));
        }
      }
    }
    return { low, high };
  }

  /** @param {number} right @param {number} down */
  orbit(right, down) {
    this.azimuth -= 0.4 * right;
    this.elevation = Math.max(-90, Math.min(90, this.elevation + 0.4 * down));
  }

  /** @param {number} right @param {number} down */
  slide(right, down) {
    this.pan = [this.pan[0] + right / this.zoom, this.pan[1] - down / this.zoom];
  }

  /**
   * @param {number} factor
   * @param {number[]} fixed The pixel that stays, rightwards and downwards of a panel's middle.
   */
  magnify(factor, [right, down] = [0, 0]) {
    this.slide(-right, -down);
    this.zoom = Math.max(0.1, Math.min(1000, this.zoom * factor));
    this.slide(right, down);
  }

  /**
   * @param {HTMLElement} area Where the input is taken.
   * @param {(event: MouseEvent) => number[]} offset From the middle of the panel under the pointer.
   * @param {() => void} moved
   */
  follow(area, offset, moved) {
    /** @type {Map<number, PointerEvent>} */
    const pointers = new Map();
    area.addEventListener("pointerdown", (event) => {
      area.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, event);
    });
    area.addEventListener("pointermove", (event) => {
      const before = pointers.get(event.pointerId);
      if (!before) return;
      pointers.set(event.pointerId, event);
      const [right, down] = [event.clientX - before.clientX, event.clientY - before.clientY];
      const other = [...pointers.values()].find((pointer) => pointer !== event);
      if (other) {
        const [was, is] = [before, event].map((at) => Math.hypot(at.clientX - other.clientX, at.clientY - other.clientY));
        this.slide(right / 2, down / 2);
        this.magnify((is + 1) / (was + 1));
      } else if (event.shiftKey || event.buttons > 1) {
        this.slide(right, down);
      } else {
        this.orbit(right, down);
      }
      moved();
    });
    area.addEventListener("pointerup", (event) => pointers.delete(event.pointerId));
    area.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
    area.addEventListener("contextmenu", (event) => event.preventDefault());
    area.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.magnify(Math.exp(-0.0015 * pixels), offset(event));
      moved();
    }, { passive: false });

    /** @type {Record<string, (() => void) | undefined>} */
    const keys = {
      ArrowLeft: () => this.orbit(-15, 0),
      ArrowRight: () => this.orbit(15, 0),
      ArrowUp: () => this.orbit(0, -15),
      ArrowDown: () => this.orbit(0, 15),
      "+": () => this.magnify(1.2),
      "-": () => this.magnify(1 / 1.2),
    };
    area.addEventListener("keydown", (event) => {
      keys[event.key]?.();
      moved();
    });
  }
}
