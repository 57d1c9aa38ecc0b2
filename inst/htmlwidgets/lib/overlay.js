// The outlines that the reader drew, and their names. They stay when the cells fade.
/* exported BayscOverlay */
"use strict";

/** @typedef {{sample: number, corners: number[][]}} BayscOutline Its sample's first cell. */
/** @typedef {{label: string, outline?: BayscOutline}} BayscDrawing One without a label is dashed. */

class BayscOverlay {
  /**
   * @param {Element} svg
   * @param {BayscDrawing[]} drawings
   * @param {BayscSample} sample
   * @param {BayscView} view
   */
  static draw(svg, drawings, sample, { scale, left, top }) {
    const [shapes, names] = /** @type {Element[][]} */ ([[], []]);
    for (const { label, outline } of drawings) {
      if (outline?.sample !== sample.first) continue;
      const corners = outline.corners.map(([x, y]) => [x * scale + left, y * scale + top]);
      const points = corners.join(" ");
      for (const kind of ["halo", label ? "outline" : "open"]) {
        shapes.push(BayscOverlay.element("polygon", { points, class: `baysc-${kind}` }));
      }
      if (!label) continue;
      const [x, y] = [0, 1].map((axis) => {
        const along = corners.map((corner) => corner[axis]);
        return (Math.min(...along) + Math.max(...along)) / 2;
      });
      names.push(Object.assign(BayscOverlay.element("text", { x, y }), { textContent: label }));
    }
    svg.replaceChildren(...shapes, ...names);
  }

  /**
   * @param {string} tag
   * @param {Record<string, string | number>} attributes
   */
  static element(tag, attributes) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
    return element;
  }
}
