// Keeps the marks in the browser, so that they outlast the page.
/* exported BayscStore */
/* global BayscContent */
"use strict";

class BayscStore {
  /**
   * @param {string} key
   * @param {BayscMarks} marks
   */
  constructor(key, marks) {
    this.key = key;
    this.marks = marks;
    /** The number of changes, and how many of them are kept. */
    this.changes = 0;
    this.kept = 0;
    // A page cannot tell whether a download was saved, so that does not count.
    addEventListener("beforeunload", (event) => {
      if (this.kept < this.changes && marks.count) event.preventDefault();
    });
  }

  /** @returns {Promise<boolean>} Whether the browser has room for them, and allows it. */
  async save() {
    const change = ++this.changes;
    const { strokes, owners } = this.marks;
    const parts = await Promise.all([JSON.stringify(strokes), owners].map(BayscStore.pack));
    try {
      if (change < this.changes) return true;
      localStorage.setItem(this.key, parts.join());
      this.kept = change;
      return true;
    } catch {
      return false;
    }
  }

  /** @returns {Promise<boolean>} Whether any were kept. */
  async load() {
    try {
      const [strokes, owners] = localStorage.getItem(this.key)?.split(",") ?? [];
      if (!owners) return false;
      const bytes = await BayscContent.bytes(owners);
      this.marks.restore(await BayscContent.json(strokes), new Uint16Array(bytes.buffer));
      return true;
    } catch {
      return false;
    }
  }

  /** @param {BlobPart} data */
  static async pack(data) {
    const stream = new Blob([data]).stream().pipeThrough(new CompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
    return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  }
}
