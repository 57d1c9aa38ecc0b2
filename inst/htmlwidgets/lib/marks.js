// The labels that the reader gives to cells, with undo and redo.
/* exported BayscMarks */
"use strict";

/**
 * @typedef {object} BayscStroke One naming of some cells.
 * @property {string} label An empty one removes their marks.
 * @property {number} reach The size of the domain that was named. Marks made otherwise have 0.
 * @property {BayscOutline} [outline]
 * @property {string} [renames] The label whose cells it named anew.
 * @property {string[][]} [unseen] The names and samples of its cells that the page does not have.
 */
/** @typedef {{stroke: BayscStroke, cells: Uint32Array}} BayscPart */

class BayscMarks {
  /** @param {number} cells */
  constructor(cells) {
    /** @type {BayscStroke[]} */
    this.strokes = [];
    /** Each cell's last stroke, and its label. Both count from 1, and 0 is none. */
    this.owners = new Uint16Array(cells);
    this.codes = new Uint16Array(cells);
    /** @type {string[]} */
    this.labels = [];
    /** @type {BayscStroke[]} Those whose label some cell still has from them. */
    this.standing = [];
    this.count = 0;
    /** @type {(BayscPart & {before: Uint16Array})[][]} */
    this.done = [];
    /** @type {BayscPart[][]} */
    this.undone = [];
  }

  /** @param {BayscPart[]} parts They are undone together. */
  add(parts) {
    this.undone = [parts];
    this.redo();
  }

  redo() {
    const step = this.undone.pop()?.map(({ stroke, cells }) => {
      const before = Uint16Array.from(cells, (cell) => this.owners[cell]);
      const owner = this.strokes.push(stroke);
      for (const cell of cells) this.owners[cell] = owner;
      return { stroke, cells, before };
    });
    if (step) this.done.push(step);
    this.refresh();
  }

  undo() {
    const step = this.done.pop();
    for (const { cells, before } of [...(step ?? [])].reverse()) {
      this.strokes.pop();
      cells.forEach((cell, i) => (this.owners[cell] = before[i]));
    }
    if (step) this.undone.push(step);
    this.refresh();
  }

  /**
   * @param {BayscStroke[]} strokes
   * @param {Uint16Array} owners
   */
  restore(strokes, owners) {
    Object.assign(this, { strokes, done: [], undone: [] });
    this.owners.set(owners);
    this.refresh();
  }

  refresh() {
    const labels = ["", ...this.strokes.map(({ label }) => label)];
    this.labels = [...new Set(labels)].slice(1);
    const codes = labels.map((label) => this.labels.indexOf(label) + 1);
    const held = new Uint32Array(labels.length);
    this.owners.forEach((owner, cell) => {
      this.codes[cell] = codes[owner];
      held[owner]++;
    });
    this.standing = this.strokes.filter(({ label }, i) => label && held[i + 1]);
    this.count = held.reduce((sum, cells, owner) => sum + (codes[owner] ? cells : 0), 0);
  }

  /**
   * Whether a cell's mark says more than the name of a domain of this size does.
   * @param {number} cell
   * @param {number} reach
   */
  isFiner(cell, reach) {
    return this.codes[cell] > 0 && this.strokes[this.owners[cell] - 1].reach < reach;
  }

  /** The cell, sample and label of each mark that the page carries, but cannot show. */
  unseen() {
    /** @type {Map<string, string[]>} */
    const rows = new Map();
    for (const { label, renames, unseen } of this.strokes) {
      if (renames) for (const row of rows.values()) if (row[2] === renames) row[2] = label;
      for (const cell of unseen ?? []) rows.set(cell.join("\r"), [...cell, label]);
    }
    return [...rows.values()].filter((row) => row[2]);
  }
}
