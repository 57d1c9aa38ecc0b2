// What the mouse, fingers and keys do to the map.
/* exported BayscGestures */
"use strict";

/**
 * @typedef {object} BayscGestureEvents A cell of -1 is none.
 * @property {(cell: number, at: number[]) => void} hover
 * @property {(text: string, at: number[]) => void} hint
 * @property {(cell: number, touch: boolean) => void} pick
 * @property {(outline: BayscOutline, touch: boolean) => void} lasso
 */

class BayscGestures {
  /**
   * @param {BayscMap} map
   * @param {BayscGestureEvents} events
   */
  constructor(map, events) {
    const { frame } = map;
    this.map = map;
    this.events = events;
    this.lassoing = false;
    /** @type {Map<number, number[]>} Where each finger is. */
    this.pointers = new Map();
    /** @type {?{path: number[][], lasso: boolean}} What a single one has traced. */
    this.drag = null;

    frame.addEventListener("pointerdown", (event) => this.press(event));
    frame.addEventListener("pointermove", (event) => this.move(event));
    frame.addEventListener("pointerup", (event) => this.release(event));
    frame.addEventListener("pointercancel", (event) => this.forget(event));
    frame.addEventListener("pointerleave", ({ pointerType }) => {
      if (pointerType === "mouse") events.hover(-1, [0, 0]);
    });
    frame.addEventListener("keydown", (event) => this.key(event));
    frame.addEventListener("wheel", (event) => this.scroll(event), { passive: false });
    frame.addEventListener("touchmove", (event) => this.hold(event), { passive: false });
  }

  /** Whether the map is part of something longer, which the reader must be able to scroll. */
  isInReport() {
    for (let box = this.map.frame.parentElement; box; box = box.parentElement) {
      const scrolls =
        box === document.scrollingElement || /auto|scroll/.test(getComputedStyle(box).overflowY);
      if (scrolls && box.scrollHeight > box.clientHeight + 8) return true;
    }
    return false;
  }

  /** @param {MouseEvent} event */
  point(event) {
    const { left, top } = this.map.frame.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** @param {WheelEvent} event A pinch on a touchpad comes with Ctrl. */
  scroll(event) {
    if (!event.ctrlKey && !event.metaKey && this.isInReport()) {
      this.events.hint("Hold Ctrl and scroll to zoom", this.point(event));
      return;
    }
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.map.magnify(2 ** (-pixels / 250), this.map.position(this.point(event)));
  }

  /** @param {TouchEvent} event One finger scrolls a report, until the map is in use. */
  hold(event) {
    const used = this.lassoing || this.map.zoom > 1 || event.touches.length > 1;
    if (used || !this.isInReport()) event.preventDefault();
  }

  /** @param {KeyboardEvent} event */
  key(event) {
    const { map } = this;
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowLeft: () => map.shift([60, 0]),
      ArrowRight: () => map.shift([-60, 0]),
      ArrowUp: () => map.shift([0, 60]),
      ArrowDown: () => map.shift([0, -60]),
      "+": () => map.magnify(1.5),
      "=": () => map.magnify(1.5),
      "-": () => map.magnify(1 / 1.5),
      0: () => map.fit(),
    };
    if (event.key in actions && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      actions[event.key]();
    }
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (event.button !== 0) return;
    const at = this.point(event);
    this.map.frame.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, at);
    const lasso = this.lassoing !== event.shiftKey;
    this.drag = this.pointers.size > 1 ? null : { path: [at], lasso };
    this.map.trace(null);
    this.events.hover(-1, at);
  }

  /** @param {PointerEvent} event */
  move(event) {
    const { map, pointers, drag } = this;
    const [last, at] = [pointers.get(event.pointerId), this.point(event)];
    if (!last) return this.events.hover(map.nearest(at), at);
    pointers.set(event.pointerId, at);
    drag?.path.push(at);
    const other = [...pointers.values()].find((point) => point !== at);
    if (other) {
      const span = (/** @type {number[]} */ [x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
      const middle = (/** @type {number[]} */ point) => point.map((x, i) => (x + other[i]) / 2);
      map.magnify(span(at) / span(last), map.position(middle(last)));
      map.shift(middle(at).map((x, axis) => x - middle(last)[axis]));
    } else if (drag?.lasso) {
      map.trace(map.outline(drag.path));
    } else {
      map.shift([at[0] - last[0], at[1] - last[1]]);
    }
  }

  /** @param {PointerEvent} event */
  release(event) {
    const { map, drag } = this;
    this.forget(event);
    if (!drag) return;
    const touch = event.pointerType !== "mouse";
    const [start] = drag.path;
    if (drag.path.every(([x, y]) => Math.hypot(x - start[0], y - start[1]) < (touch ? 10 : 4))) {
      const cell = map.nearest(start, touch ? 12 : 4);
      this.events.pick(cell, touch);
      this.events.hover(cell, start);
    } else if (drag.lasso) {
      this.events.lasso(map.outline(drag.path), touch);
    }
  }

  /** @param {PointerEvent} event */
  forget(event) {
    this.pointers.delete(event.pointerId);
    this.drag = null;
    this.map.trace(null);
  }
}
