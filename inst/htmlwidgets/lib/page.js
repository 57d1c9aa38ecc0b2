// What is shown and selected, and what each control does to it.
/* exported BayscPage */
/* global BayscGestures, BayscLists, BayscMap, BayscMarking, BayscPanel */
"use strict";

/**
 * @typedef {{name: string, scale?: ?BayscScale, about?: string}} BayscShown
 * @typedef {{codes: Uint16Array, groups: {name: string, colour: string}[]}} BayscGrouping
 * @typedef {{outline?: BayscOutline, codes?: Uint16Array, code?: number}} BayscSource What was
 *   drawn, or a grouping's codes and the group's own.
 * @typedef {BayscSource & {title: string, cells: Uint32Array, flags: Uint8Array}} BayscSelection
 */

class BayscPage {
  /**
   * @param {HTMLElement} root
   * @param {BayscContent} content
   */
  constructor(root, content) {
    const { features, uncertainty } = content.packed;
    this.content = content;
    this.panel = new BayscPanel(root);
    this.marking = new BayscMarking(this);
    this.marks = this.marking.marks;
    /** @type {?BayscSelection} */
    this.selection = null;
    const several = new Set(features.map((feature) => feature.modality)).size > 1;
    /** @type {BayscShown[]} */
    this.features = features.map(({ name, modality, logged, map }) => ({
      name: several ? `${name} (${modality})` : name,
      scale: map,
      about: logged ? "The values as given" : "log2(1 + normalised counts)",
    }));
    const about = "The chance that a cell belongs to another of the fitted domains";
    /** @type {BayscShown[]} */
    this.shows = [
      { name: "Domains" },
      { name: "Your marks" },
      ...(uncertainty ? [{ name: "Uncertainty", scale: uncertainty, about }] : []),
      ...this.features.filter(({ scale }) => scale).sort((a, b) => a.name.localeCompare(b.name)),
    ];
    this.map = new BayscMap(this.panel.part("map"), content);
    this.gestures = new BayscGestures(this.map, {
      hover: (cell, at) => this.panel.tip(cell < 0 ? [] : this.describe(cell), at),
      hint: (text, at) => this.panel.tip([text], at),
      pick: (cell, touch) => this.selectGroup(cell < 0 ? 0 : this.grouping().codes[cell], !touch),
      lasso: (outline, touch) =>
        this.select("Drawn region", this.map.enclosed(outline), { outline }, !touch),
    });
  }

  async start() {
    const { panel, map } = this;
    const { samples, levels, uncertainty, notes, title } = this.content.packed;
    const bySize = [...levels.keys()].sort(
      (a, b) => levels[a].domains.length - levels[b].domains.length,
    );
    const names = (/** @type {{name: string}[]} */ all) => all.map(({ name }) => name);
    panel.offer("sample", names(samples));
    panel.offer("level", names(levels), bySize);
    panel.offer("show", names(this.shows));
    panel.part("title").textContent = title;
    // A report has a title of its own.
    if (["", "exploreDomains"].includes(document.title)) document.title = `${title}: domains`;
    panel.part("notes").textContent = notes.join(" ");
    this.listen();
    await this.marking.start();
    if (uncertainty) await this.content.shades(uncertainty);
    map.open(samples[0]);
    await this.update();
  }

  listen() {
    const { panel, map, gestures } = this;
    const { samples } = this.content.packed;
    panel.on("sample", "change", ({ value }) => this.openSample(samples[Number(value)]));
    panel.on("level", "change", () => {
      const at = this.shows.findIndex(({ scale }) => scale === this.content.packed.uncertainty);
      const option = panel.control("show").querySelectorAll("option")[at];
      if (option) option.disabled = !this.uncertainty();
      if (option?.disabled && option.selected) panel.control("show").value = "0";
      this.deselect();
    });
    panel.on("show", "change", () => this.update());
    panel.on("opacity", "input", ({ value }) =>
      panel.root.style.setProperty("--baysc-cells", `${value}%`),
    );
    panel.on("in", "click", () => map.magnify(1.5));
    panel.on("out", "click", () => map.magnify(1 / 1.5));
    panel.on("fit", "click", () => map.fit());
    panel.on("closer", "click", () => this.zoomToSelection(true));
    panel.on("lasso", "click", (button) => {
      gestures.lassoing = !gestures.lassoing;
      button.setAttribute("aria-pressed", String(gestures.lassoing));
      panel.part("map").style.cursor = gestures.lassoing ? "crosshair" : "";
    });
  }

  /** @param {BayscSample} sample */
  openSample(sample) {
    this.panel.control("sample").value = String(this.content.packed.samples.indexOf(sample));
    this.map.open(sample);
    // A drawn region would stay selected out of sight.
    if (this.selection?.outline) this.deselect();
    else this.update();
  }

  shown() {
    return this.shows[Number(this.panel.control("show").value)];
  }

  /** @param {BayscShown} shown */
  show(shown) {
    this.panel.control("show").value = String(this.shows.indexOf(shown));
    this.update();
  }

  showMarks() {
    this.show(this.shows[1]);
  }

  level() {
    const index = Number(this.panel.control("level").value);
    return { codes: this.content.codes[index], groups: this.content.packed.levels[index].domains };
  }

  /** Only the fitted level has one. */
  uncertainty() {
    return this.panel.control("level").value === "0" ? this.content.packed.uncertainty : null;
  }

  /** @returns {BayscGrouping} What the legend lists. */
  grouping() {
    if (this.shown() !== this.shows[1]) return this.level();
    const { palette } = this.content.packed;
    const groups = this.marks.labels.map((name, i) => ({
      name,
      colour: palette[i % palette.length],
    }));
    return { codes: this.marks.codes, groups };
  }

  /**
   * Selects a group from the legend, which may be out of sight or too small to see.
   * @param {number} code
   * @param {boolean} prompt
   */
  chooseGroup(code, prompt) {
    this.selectGroup(code, prompt);
    const cells = this.selection?.cells.length ?? Infinity;
    if (cells < this.content.x.length / 50) this.zoomToSelection(false);
  }

  /**
   * @param {number} code
   * @param {boolean} prompt
   */
  selectGroup(code, prompt) {
    const { codes, groups } = this.grouping();
    if (!code || (this.selection?.codes === codes && this.selection.code === code)) {
      this.deselect();
    } else {
      const title = `${codes === this.marks.codes ? "Marked" : "Domain"} ${groups[code - 1].name}`;
      this.select(title, (cell) => codes[cell] === code, { codes, code }, prompt);
    }
  }

  /**
   * @param {string} title
   * @param {(cell: number) => boolean} holds
   * @param {BayscSource} source
   * @param {boolean} prompt Whether to go to the name's box. On a tablet, that covers the map.
   */
  select(title, holds, source, prompt) {
    const flags = new Uint8Array(this.content.x.length).map((_, cell) => Number(holds(cell)));
    const cells = new Uint32Array(flags.length)
      .map((_, cell) => cell)
      .filter((cell) => flags[cell]);
    this.selection = cells.length ? { title, cells, flags, ...source } : null;
    if (prompt && cells.length) this.marking.prompt();
    this.update();
  }

  deselect() {
    this.selection = null;
    this.update();
  }

  /** @param {boolean} anyhow Whether scattered cells are shown where they are densest. */
  zoomToSelection(anyhow) {
    const { selection, map } = this;
    if (!selection) return;
    const holders = this.content.tally(selection.flags).filter(({ cells }) => cells);
    if (!holders.some(({ sample }) => sample === map.sample)) this.openSample(holders[0].sample);
    map.zoomTo(selection.cells, anyhow);
  }

  /** @param {number} cell */
  describe(cell) {
    const { codes, groups } = this.level();
    const { name, scale } = this.shown();
    const mark = this.marks.labels[this.marks.codes[cell] - 1];
    const doubt = this.uncertainty();
    return [
      this.content.names[cell],
      `Domain: ${groups[codes[cell] - 1]?.name ?? "none"}`,
      doubt && `Uncertainty: ${this.content.valueText(doubt, cell)}`,
      scale && scale !== doubt && `${name}: ${this.content.valueText(scale, cell)}`,
      mark && `Marked: ${mark}`,
    ].flatMap((line) => (line ? [line] : []));
  }

  async update() {
    const { ramp, blank } = this.content.packed;
    const shown = this.shown();
    const shades = shown.scale && (await this.content.shades(shown.scale));
    if (shown !== this.shown()) return;
    const { codes, groups } = this.grouping();
    const { selection } = this;
    const layer = {
      codes: shades ?? codes,
      colours: shades ? [...ramp, blank] : [blank, ...groups.map(({ colour }) => colour)],
      // Markers are judged against the rest of the tissue, so that stays in full colour.
      selected: shades && selection?.codes ? null : (selection?.flags ?? null),
    };
    this.map.show(layer, [...this.marks.standing, { label: "", outline: selection?.outline }]);
    BayscLists.legend(this);
    BayscLists.selection(this);
    BayscLists.samples(this);
    this.marking.update();
  }
}
