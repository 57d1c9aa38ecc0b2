// One sample's cells over its image, and the part of them that is in view.
/* exported BayscMap */
/* global BayscOverlay, BayscPainter */
"use strict";

class BayscMap {
  /**
   * @param {HTMLElement} frame It holds canvases for the image and the cells, and the overlay.
   * @param {BayscContent} content
   */
  constructor(frame, content) {
    this.frame = frame;
    this.content = content;
    this.canvases = [...frame.querySelectorAll("canvas")];
    this.overlay = /** @type {Element} */ (frame.querySelector("svg"));
    this.painter = new BayscPainter(this.canvases[1], content);
    this.sample = content.packed.samples[0];
    this.image = new Image();
    /** @type {?BayscLayer} */
    this.layer = null;
    /** @type {BayscDrawing[]} */
    this.drawings = [];
    /** The position in the middle of the frame, and the zoom against the whole sample. */
    this.centre = [0, 0];
    this.zoom = 1;
    this.waiting = false;

    this.image.addEventListener("load", () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(frame);
  }

  /** @param {BayscSample} sample */
  open(sample) {
    this.sample = sample;
    if (sample.image) this.image.src = sample.image.source;
    this.fit();
  }

  /**
   * @param {BayscLayer} layer
   * @param {BayscDrawing[]} drawings
   */
  show(layer, drawings) {
    this.layer = layer;
    this.drawings = drawings;
    this.redraw();
  }

  fit() {
    this.centre = [this.sample.width / 2, this.sample.height / 2];
    this.zoom = 1;
    this.redraw();
  }

  /** @returns {BayscView} In the frame's own pixels. */
  view() {
    const { clientWidth, clientHeight } = this.frame;
    const { width, height, pitch } = this.sample;
    const whole = Math.min(clientWidth / (width + 2 * pitch), clientHeight / (height + 2 * pitch));
    const scale = 0.96 * whole * this.zoom;
    const [x, y] = this.centre;
    return { scale, left: clientWidth / 2 - x * scale, top: clientHeight / 2 - y * scale };
  }

  /** @param {number[]} point In the frame. */
  position([across, down]) {
    const { scale, left, top } = this.view();
    return [(across - left) / scale, (down - top) / scale];
  }

  /** @param {number[]} pixels */
  shift(pixels) {
    const { scale } = this.view();
    const ends = [this.sample.width, this.sample.height];
    const moved = this.centre.map((at, axis) => at - pixels[axis] / scale);
    this.centre = moved.map((at, axis) => Math.min(Math.max(at, 0), ends[axis]));
    this.redraw();
  }

  /**
   * @param {number} factor
   * @param {number[]} fixed The position that stays where it is.
   */
  magnify(factor, fixed = this.centre) {
    const most = Math.max(65536 / this.sample.pitch / 5, 4);
    const zoom = Math.min(Math.max(this.zoom * factor, 0.5), most);
    const kept = this.zoom / zoom;
    this.centre = this.centre.map((at, axis) => fixed[axis] + (at - fixed[axis]) * kept);
    this.zoom = zoom;
    this.redraw();
  }

  /**
   * Fills the frame with those of the cells that are in the sample.
   * @param {Uint32Array} cells
   * @param {boolean} anyhow Whether to go to the densest place, if that brings them no closer.
   */
  zoomTo(cells, anyhow) {
    const { first, end, pitch } = this.sample;
    const own = cells.filter((cell) => cell >= first && cell < end);
    const before = this.zoom;
    const enclose = (/** @type {Uint32Array} */ cells) => {
      const ends = [this.content.x, this.content.y].map((axis) => {
        const along = Uint16Array.from(cells, (cell) => axis[cell]).sort();
        return [along[0] - 5 * pitch, along[along.length - 1] + 5 * pitch];
      });
      const [width, height] = ends.map(([low, high]) => (high - low) * this.view().scale);
      this.centre = ends.map(([low, high]) => (low + high) / 2);
      const closer = Math.min(this.frame.clientWidth / width, this.frame.clientHeight / height);
      this.magnify(Math.max(closer, 1 / this.zoom));
    };
    enclose(own);
    if (anyhow && Math.abs(Math.log(this.zoom / before)) < 0.3) {
      const tile = (/** @type {number} */ cell) =>
        (this.content.x[cell] >> 13) * 8 + (this.content.y[cell] >> 13);
      const counts = new Uint32Array(64);
      for (const cell of own) counts[tile(cell)]++;
      const densest = counts.indexOf(Math.max(...counts));
      enclose(own.filter((cell) => tile(cell) === densest));
    }
  }

  /**
   * @param {number[][]} path In the frame.
   * @returns {BayscOutline}
   */
  outline(path) {
    const corners = path.map((point) => this.position(point).map(Math.round));
    return { sample: this.sample.first, corners };
  }

  /**
   * @param {number[]} point
   * @param {number} pixels How far it may be from a small cell.
   */
  nearest(point, pixels = 4) {
    const [across, down] = this.position(point);
    const { x, y } = this.content;
    let least = Math.max(0.8 * this.sample.pitch, pixels / this.view().scale) ** 2;
    let found = -1;
    for (let cell = this.sample.first; cell < this.sample.end; cell++) {
      const distance = (x[cell] - across) ** 2 + (y[cell] - down) ** 2;
      if (distance < least) [least, found] = [distance, cell];
    }
    return found;
  }

  /**
   * Tests whether a polygon winds around a cell, so that a lasso may overlap its own start.
   * @param {BayscOutline} outline
   * @returns {(cell: number) => boolean}
   */
  enclosed({ corners }) {
    const { x, y } = this.content;
    /** @type {number[][][]} The sides that reach into each band of 256 positions. */
    const bands = Array.from({ length: 256 }, () => []);
    corners.forEach(([x1, y1], i) => {
      const [x2, y2] = corners[(i + 1) % corners.length];
      const last = Math.min(Math.max(y1, y2) >> 8, 255);
      for (let band = Math.max(Math.min(y1, y2) >> 8, 0); band <= last; band++) {
        bands[band].push([x1, y1, x2, y2]);
      }
    });
    const { first, end } = this.sample;
    return (cell) => {
      if (cell < first || cell >= end) return false;
      let turns = 0;
      for (const [x1, y1, x2, y2] of bands[y[cell] >> 8]) {
        const spans = y1 <= y[cell] !== y2 <= y[cell];
        if (spans && x[cell] < x1 + ((x2 - x1) * (y[cell] - y1)) / (y2 - y1)) {
          turns += Math.sign(y2 - y1);
        }
      }
      return turns !== 0;
    };
  }

  redraw() {
    if (this.waiting) return;
    this.waiting = true;
    requestAnimationFrame(() => {
      this.waiting = false;
      this.draw();
    });
  }

  draw() {
    const { sample, layer, frame } = this;
    if (!layer || !frame.clientWidth || !frame.clientHeight) return;
    const { scale, left, top } = this.view();
    // Few cells are painted at twice the size, which smooths their edges.
    const few = sample.end - sample.first < 20000;
    const density = few ? 2 : Math.min(devicePixelRatio, 2);
    const view = { scale: scale * density, left: left * density, top: top * density };
    const ground = this.cleared(0, density);
    if (sample.image && this.image.complete) {
      const [x1, x2, y1, y2] = sample.image.extent.map((at) => at * scale);
      ground.drawImage(this.image, left + x1, top + y1, x2 - x1, y2 - y1);
    }
    this.cleared(1, density);
    // Cells grow more slowly than the zoom, so that crowded ones come apart.
    const touching = (sample.image ? 0.45 : 0.53) * sample.pitch * scale;
    const radius = Math.min(touching, 4 * (touching / 4) ** 0.7);
    this.painter.paint(sample, layer, view, radius * density, 1.5 * density);
    this.trace(null);
  }

  /** @param {?BayscOutline} outline The one that is being drawn. */
  trace(outline) {
    const drawings = outline ? [...this.drawings, { label: "", outline }] : this.drawings;
    BayscOverlay.draw(this.overlay, drawings, this.sample, this.view());
  }

  /**
   * A blank canvas of the frame's size, drawn on in the frame's pixels.
   * @param {number} index
   * @param {number} density
   */
  cleared(index, density) {
    const canvas = this.canvases[index];
    const width = Math.round(this.frame.clientWidth * density);
    const height = Math.round(this.frame.clientHeight * density);
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.setTransform(density, 0, 0, density, 0, 0);
    context.clearRect(0, 0, width, height);
    return context;
  }
}
