// Paints cells pixel by pixel, which needs no graphics card and takes time only for those in view.
/* exported BayscPainter */
"use strict";

/**
 * @typedef {{scale: number, left: number, top: number}} BayscView From positions to pixels.
 * @typedef {{codes: Uint8Array | Uint16Array, colours: string[], selected: ?Uint8Array}} BayscLayer
 */

class BayscPainter {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {BayscContent} content
   */
  constructor(canvas, content) {
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.content = content;
    this.image = new ImageData(1, 1);
  }

  /**
   * Cells outside a selection are faint, and lie under it.
   * @param {BayscSample} sample
   * @param {BayscLayer} layer
   * @param {BayscView} view
   * @param {number} radius In pixels.
   * @param {number} least That of a selected cell.
   */
  paint(sample, { codes, colours, selected }, { scale, left, top }, radius, least) {
    const { width, height } = this.context.canvas;
    if (this.image.width !== width || this.image.height !== height) {
      this.image = new ImageData(width, height);
    }
    const pixels = new Uint32Array(this.image.data.buffer).fill(0);
    const { x, y } = this.content;
    for (const flag of selected ? [0, 1] : [0]) {
      const palette = BayscPainter.pixels(colours, selected && !flag ? 50 : 255);
      const size = flag ? Math.max(radius, least) : radius;
      for (let cell = sample.first; cell < sample.end; cell++) {
        if (selected && selected[cell] !== flag) continue;
        const across = x[cell] * scale + left;
        const down = y[cell] * scale + top;
        if (size > 0.75) {
          BayscPainter.disc(pixels, width, height, across, down, size, palette[codes[cell]]);
        } else if (across >= 0 && across < width && down >= 0 && down < height) {
          pixels[(down | 0) * width + (across | 0)] = palette[codes[cell]];
        }
      }
    }
    this.context.putImageData(this.image, 0, 0);
  }

  /**
   * @param {Uint32Array} pixels
   * @param {number} width
   * @param {number} height
   * @param {number} x
   * @param {number} y
   * @param {number} radius
   * @param {number} pixel
   */
  static disc(pixels, width, height, x, y, radius, pixel) {
    if (x < -radius || x > width + radius) return;
    const end = Math.min(y + radius - 0.5, height);
    for (let row = Math.max(Math.ceil(y - radius - 0.5), 0); row < end; row++) {
      const half = Math.sqrt(radius * radius - (row + 0.5 - y) * (row + 0.5 - y));
      const from = row * width + Math.max(Math.ceil(x - half - 0.5), 0);
      const to = row * width + Math.min(Math.ceil(x + half - 0.5), width);
      for (let at = from; at < to; at++) pixels[at] = pixel;
    }
  }

  /**
   * @param {string[]} colours As #rrggbb.
   * @param {number} alpha
   */
  static pixels(colours, alpha) {
    const channels = colours.flatMap((colour) => [
      ...[1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)),
      alpha,
    ]);
    return new Uint32Array(Uint8Array.from(channels).buffer);
  }
}
