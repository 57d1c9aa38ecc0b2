// The form that names the selection, and that opens and saves marks.
/* exported BayscMarking */
/* global BayscMarks, BayscPanel, BayscStore, BayscTable */
"use strict";

class BayscMarking {
  /** @param {BayscPage} page */
  constructor(page) {
    const { content, panel } = page;
    this.page = page;
    this.marks = new BayscMarks(content.x.length);
    // A report may hold the same map twice.
    const place = [...document.querySelectorAll(".exploreDomains")].indexOf(panel.root);
    this.store = new BayscStore(`baysc-${content.key}-${place}`, this.marks);
    /** @type {?BayscPart} What naming a domain left as it was. */
    this.spared = null;
  }

  async start() {
    const { marks, store, page } = this;
    const { panel, content } = page;
    if (await store.load()) {
      if (marks.count) this.say("This browser kept your marks from last time.");
    } else {
      marks.add(BayscTable.parts(content.packed.known, content));
      marks.done = [];
    }
    panel.on("erase", "click", () => this.mark(""));
    panel.on("replace", "click", () => this.change(() => this.spared && marks.add([this.spared])));
    panel.on("undo", "click", () => this.change(() => marks.undo()));
    panel.on("redo", "click", () => this.change(() => marks.redo()));
    panel.on("download", "click", () => this.download());
    panel.on("open", "click", () => panel.control("file").click());
    panel.on("file", "change", (input) => this.open(input));
    panel.part("marking").addEventListener("submit", (event) => {
      event.preventDefault();
      const label = panel.control("label").value.trim();
      if (label) this.mark(label);
      else this.prompt();
    });
    panel.root.onkeydown = (event) => this.key(event);
    // Another tab's marks would otherwise be written over.
    addEventListener("storage", async ({ key }) => {
      if (key === store.key && (await store.load())) page.update();
    });
  }

  prompt() {
    this.page.panel.control("label").focus({ preventScroll: true });
  }

  /** @param {KeyboardEvent} event */
  key(event) {
    const { page, marks } = this;
    const key = event.key.toLowerCase();
    if (key === "escape") page.deselect();
    // The box has an undo of its own, for its text.
    if (event.defaultPrevented || event.target === page.panel.control("label")) return;
    if (!event.ctrlKey && !event.metaKey) {
      const letter = /^\S$/u.test(key) && !(event.target instanceof HTMLSelectElement);
      if (letter && page.selection) this.prompt();
    } else if (key === "z" || key === "y") {
      event.preventDefault();
      this.change(() => (key === "y" || event.shiftKey ? marks.redo() : marks.undo()));
    }
  }

  /** @param {string} typed */
  mark(typed) {
    const { marks, page } = this;
    if (!page.selection) return;
    const { cells, outline, codes, code = 0 } = page.selection;
    const renames = codes === marks.codes ? marks.labels[code - 1] : undefined;
    // R refuses labels that differ only so.
    const folded = (/** @type {string} */ text) => text.toLowerCase().replace(/\s+/g, " ");
    const others = marks.standing.map(({ label }) => label).filter((label) => label !== renames);
    const label = others.find((label) => folded(label) === folded(typed)) ?? typed;
    const stroke = { label, outline, renames, reach: codes && !renames ? cells.length : 0 };
    const isFiner = (/** @type {number} */ cell) => marks.isFiner(cell, stroke.reach);
    const own = marks.labels.indexOf(label) + 1;
    const spared = cells.filter((cell) => isFiner(cell) && marks.codes[cell] !== own);
    page.panel.control("label").value = "";
    page.map.frame.focus({ preventScroll: true });
    this.change(() => marks.add([{ stroke, cells: cells.filter((cell) => !isFiner(cell)) }]));
    if (spared.length) {
      const text = `Kept the earlier marks of ${BayscPanel.cells(spared.length)} in this domain.`;
      this.say(text, { stroke, cells: spared });
    }
  }

  /** @param {() => void} edit */
  async change(edit) {
    edit();
    this.say("");
    this.page.deselect();
    this.page.panel.part("unkept").hidden = await this.store.save();
  }

  /**
   * @param {string} text
   * @param {?BayscPart} spared
   */
  say(text, spared = null) {
    this.spared = spared;
    this.page.panel.part("notice span").textContent = text;
    this.page.panel.part("notice").hidden = !text;
    this.page.panel.control("replace").hidden = !spared;
  }

  /** @param {HTMLInputElement} input */
  async open(input) {
    const { marks, page } = this;
    const [file] = input.files ?? [];
    if (!file) return;
    try {
      const parts = BayscTable.parts(BayscTable.read(await file.text()), page.content);
      const cells = parts.reduce((sum, { cells }) => sum + cells.length, 0);
      if (!cells) throw new Error("It marks no cell of this map.");
      const unseen = parts.reduce((sum, { stroke }) => sum + (stroke.unseen?.length ?? 0), 0);
      page.showMarks();
      this.change(() => marks.add(parts));
      this.say(
        `Opened the marks of ${BayscPanel.cells(cells)}.` +
          (unseen ? ` Those of ${BayscPanel.cells(unseen)} not shown stay in the download.` : ""),
      );
    } catch (error) {
      this.say(`Cannot open ${file.name}. ${/** @type {Error} */ (error).message}`);
    }
    input.value = "";
  }

  download() {
    const { content } = this.page;
    const table = BayscTable.write(this.marks, content);
    const href = URL.createObjectURL(new Blob([table], { type: "text/csv" }));
    const download = `${content.packed.title.replace(/[^\p{L}\p{N}_-]+/gu, "-")}-marks.csv`;
    Object.assign(document.createElement("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  update() {
    const { marks } = this;
    const { panel, selection } = this.page;
    const labels = new Set(marks.standing.map(({ label }) => label));
    panel.part("marking datalist").replaceChildren(...[...labels].map((text) => new Option(text)));
    panel.control("mark").disabled = panel.control("erase").disabled = !selection;
    panel.control("undo").disabled = !marks.done.length;
    panel.control("redo").disabled = !marks.undone.length;
    panel.control("download").disabled = !marks.count;
  }
}
