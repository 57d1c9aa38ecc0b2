// Unpacks what R/page-pack.R wrote.
/* exported BayscContent */
"use strict";

/**
 * @typedef {{name: string, first: number, end: number, width: number, height: number,
 *   pitch: number, image: ?{source: string, extent: number[]}}} BayscSample
 * @typedef {{name: string, colour: string, markers: number[], changes: (?number)[],
 *   alone: boolean}} BayscDomain
 * @typedef {{name: string, domains: BayscDomain[], codes: string}} BayscLevel
 * @typedef {{values: string, limits: number[]}} BayscScale
 * @typedef {{name: string, modality: string, logged: boolean, map: ?BayscScale}} BayscFeature
 * @typedef {{title: string, samples: BayscSample[], x: string, y: string, names: string,
 *   levels: BayscLevel[], uncertainty: ?BayscScale, features: BayscFeature[],
 *   known: string[][], notes: string[], ramp: string[], palette: string[], blank: string}} BayscPacked
 */

class BayscContent {
  /** @param {{page: string, key: string}} widget */
  static async open({ page, key }) {
    /** @type {BayscPacked} */
    const packed = await BayscContent.json(page);
    const [x, y, ...codes] = await Promise.all(
      [packed.x, packed.y, ...packed.levels.map((level) => level.codes)].map(BayscContent.words),
    );
    return new BayscContent(key, packed, x, y, codes, await BayscContent.json(packed.names));
  }

  /**
   * @param {string} key It differs between any two pages.
   * @param {BayscPacked} packed
   * @param {Uint16Array} x
   * @param {Uint16Array} y
   * @param {Uint16Array[]} codes For each level, each cell's domain from 1, or 0.
   * @param {string[]} names
   */
  constructor(key, packed, x, y, codes, names) {
    this.key = key;
    this.packed = packed;
    this.x = x;
    this.y = y;
    this.codes = codes;
    this.names = names;
    /** @type {Map<BayscScale, Uint8Array>} */
    this.unpacked = new Map();
  }

  /**
   * The samples and their numbers of flagged cells, with the most first.
   * @param {Uint8Array | Uint16Array} flags
   */
  tally(flags) {
    const counted = this.packed.samples.map((sample) => {
      let cells = 0;
      for (let cell = sample.first; cell < sample.end; cell++) if (flags[cell]) cells++;
      return { sample, cells };
    });
    return counted.sort((a, b) => b.cells - a.cells);
  }

  /**
   * Each cell's place in the ramp of colours. One past its end is a missing value.
   * @param {BayscScale} scale
   */
  async shades(scale) {
    const shades = this.unpacked.get(scale) ?? (await BayscContent.bytes(scale.values));
    this.unpacked.set(scale, shades);
    return shades;
  }

  /**
   * @param {BayscScale} scale One whose shades were unpacked.
   * @param {number} cell
   */
  valueText(scale, cell) {
    const steps = this.packed.ramp.length - 1;
    const shade = this.unpacked.get(scale)?.[cell] ?? Infinity;
    const [low, high] = scale.limits;
    return shade > steps ? "none" : (low + ((high - low) * shade) / steps).toFixed(2);
  }

  /** @param {string} text */
  static async bytes(text) {
    const binary = atob(text);
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Uint8Array(await new Response(stream).arrayBuffer());
  }

  /** @param {string} text */
  static async words(text) {
    const bytes = await BayscContent.bytes(text);
    const count = bytes.length / 2;
    return new Uint16Array(count).map((_, i) => bytes[i] + 256 * bytes[count + i]);
  }

  /** @param {string} text */
  static async json(text) {
    return JSON.parse(new TextDecoder().decode(await BayscContent.bytes(text)));
  }
}
