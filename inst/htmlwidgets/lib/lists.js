// What the side of the page lists: the legend, the selection's markers, and its samples.
/* exported BayscLists */
/* global BayscPanel */
"use strict";

class BayscLists {
  /** @param {BayscPage} page */
  static legend(page) {
    const { marks, selection, panel } = page;
    const { codes, groups } = page.grouping();
    const { first, end } = page.map.sample;
    const { name, scale, about } = page.shown();
    const here = new Uint32Array(groups.length + 1);
    // The cells of each group with each mark.
    const marked = Array.from(here, () => new Uint32Array(marks.labels.length + 1));
    codes.forEach((code, cell) => {
      marked[code][marks.codes[cell]]++;
      if (cell >= first && cell < end) here[code]++;
    });
    const entries = groups.flatMap(({ name, colour }, i) => {
      const all = marked[i + 1].reduce((sum, cells) => sum + cells);
      const most = marked[i + 1].findIndex((cells) => cells > all / 2);
      const mark = codes !== marks.codes && marks.labels[most - 1];
      const entry = {
        name: mark ? `${name}: ${mark}` : name,
        colour,
        detail: here[i + 1].toLocaleString("en"),
        pressed: selection?.codes === codes && selection.code === i + 1,
        choose: (/** @type {boolean} */ mouse) => page.chooseGroup(i + 1, mouse),
      };
      return all ? [entry] : [];
    });
    panel.ramp(page.content.packed.ramp, scale?.limits, about ?? "");
    panel.part("heading").textContent = scale ? name : `${name}, and their cells here`;
    panel.list("legend", scale ? [] : entries);
  }

  /** @param {BayscPage} page */
  static selection(page) {
    const { panel, marks, selection } = page;
    const { codes, groups } = page.level();
    const domain = selection?.codes === codes ? groups[(selection.code ?? 0) - 1] : null;
    const everywhere = selection?.codes && page.content.packed.samples.length > 1;
    panel.part("selection").textContent = selection
      ? `${selection.title}: ${BayscPanel.cells(selection.cells.length)}` +
        `${everywhere ? " in all samples" : ""}.` +
        `${domain?.markers.length ? " Its markers, against the other cells:" : ""}` +
        `${domain?.alone ? " (It shares no sample with another, so these may be technical.)" : ""}`
      : "Click a domain, or draw with the lasso, and type a name. " +
        `Cells marked: ${marks.count.toLocaleString("en")}.`;
    const markers = (domain?.markers ?? []).map((index, rank) => {
      const feature = page.features[index];
      const pressed = feature === page.shown();
      return {
        name: feature.name,
        detail: BayscLists.change(
          domain?.changes[rank] ?? null,
          page.content.packed.features[index],
        ),
        pressed,
        choose: feature.scale ? () => page.show(pressed ? page.shows[0] : feature) : null,
      };
    });
    panel.list("markers", markers);
    panel.control("closer").disabled = !selection;
  }

  /**
   * @param {?number} change A ratio of means, or a difference of those that came as logs.
   * @param {BayscFeature} feature
   */
  static change(change, { logged }) {
    if (change === null) return logged ? "" : "only here";
    const digits = { maximumSignificantDigits: 2 };
    if (!logged) return `\u00d7${change.toLocaleString("en", digits)}`;
    return change.toLocaleString("en", { ...digits, signDisplay: "always" });
  }

  /**
   * The samples that hold the selection, or else marks, with the most first.
   * @param {BayscPage} page
   */
  static samples(page) {
    const { panel, selection, marks, content } = page;
    const entries = content
      .tally(selection?.flags ?? marks.codes)
      .filter(({ cells }) => cells && content.packed.samples.length > 1)
      .map(({ sample, cells }) => ({
        name: sample.name,
        detail: cells.toLocaleString("en"),
        pressed: sample === page.map.sample,
        choose: () => page.openSample(sample),
      }));
    panel.part("holders").hidden = !entries.length;
    panel.part("holders").textContent = `Samples with ${selection ? "these cells" : "marks"}`;
    panel.list("samples", entries);
  }
}
