// The table that takes the marks back to R, or into the page again.
/* exported BayscTable */
"use strict";

class BayscTable {
  /**
   * @param {BayscMarks} marks
   * @param {BayscContent} content
   */
  static write(marks, { names, packed }) {
    const labels = marks.labels.map(BayscTable.field);
    const lines = ["cell,sample,label"];
    for (const { name, first, end } of packed.samples) {
      const sample = BayscTable.field(name);
      for (let cell = first; cell < end; cell++) {
        const code = marks.codes[cell];
        if (code) lines.push(`${BayscTable.field(names[cell])},${sample},${labels[code - 1]}`);
      }
    }
    for (const row of marks.unseen()) lines.push(row.map(BayscTable.field).join());
    // The first character tells Excel that this is UTF-8.
    return `\ufeff${lines.join("\n")}\n`;
  }

  /**
   * An apostrophe keeps text from being read as a formula or a missing value.
   * @param {string} text
   */
  static field(text) {
    const guarded = text.trim().replace(/^(?='*([-=+@]|NA$|#N\/A$))/, "'");
    return /[",;\t\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
  }

  /**
   * The cell, sample and label in each row of a download, which a spreadsheet may have saved again.
   * @param {string} text
   */
  static read(text) {
    const separator = /[,;\t]/.exec(text)?.[0] ?? ",";
    const quoted = '"((?:[^"]|"")*)"';
    const fields = RegExp(`(?:${quoted}|([^${separator}\r\n]*))(${separator}|\r\n?|\n|$)`, "g");
    /** @type {string[][]} */
    const rows = [[]];
    for (const [, inner, plain, end] of text.matchAll(fields)) {
      const field = (inner?.replaceAll('""', '"') ?? plain).trim();
      const guard = /^(NA|#N\/A)$|^'(?='*([-=+@]|NA$|#N\/A$))/;
      rows[rows.length - 1].push(field.replace(guard, ""));
      if (end !== separator) rows.push([]);
    }
    const header = rows[0].map((name) => name.toLowerCase());
    const columns = ["cell", "sample", "label"].map((name) => header.indexOf(name));
    if (columns.includes(-1) || text.includes("\ufffd")) {
      throw new Error(
        "It must be CSV in UTF-8, with the columns cell, sample and label. " +
          "In R, exploreDomains(known = ) takes other files.",
      );
    }
    return rows.slice(1).map((row) => columns.map((column) => row[column] ?? ""));
  }

  /**
   * A part for each label in the rows. It carries along the cells that the page lacks.
   * @param {string[][]} rows
   * @param {BayscContent} content
   * @returns {BayscPart[]}
   */
  static parts(rows, { names, packed }) {
    /** @type {Map<string, string[]>} */
    const left = new Map();
    for (const row of rows.filter((row) => row[2])) {
      const key = `${row[0]}\r${row[1]}`;
      if ((left.get(key) ?? row)[2] !== row[2]) throw new Error(`${row[0]} has two labels.`);
      left.set(key, row);
    }
    /** @type {Map<string, {cells: number[], unseen: string[][]}>} */
    const labels = new Map();
    for (const [, , label] of left.values()) {
      if (!labels.has(label)) labels.set(label, { cells: [], unseen: [] });
    }
    const found = new Set();
    for (const { name, first, end } of left.size ? packed.samples : []) {
      for (let cell = first; cell < end; cell++) {
        const row = left.get(`${names[cell].trim()}\r${name.trim()}`);
        if (row) labels.get(row[2])?.cells.push(cell);
        found.add(row);
      }
    }
    for (const row of left.values()) {
      if (!found.has(row)) labels.get(row[2])?.unseen.push(row.slice(0, 2));
    }
    return [...labels].map(([label, { cells, unseen }]) => ({
      stroke: { label, reach: 0, unseen },
      cells: Uint32Array.from(cells),
    }));
  }
}
