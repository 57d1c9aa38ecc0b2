// The controls around the map. Names from the data only ever enter the page as text nodes.
/* exported BayscPanel */
"use strict";

/**
 * @typedef {{name: string, detail: string, colour?: string, pressed: boolean,
 *   choose: ?(mouse: boolean) => void}} BayscEntry
 */

class BayscPanel {
  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    root.innerHTML = `<div class="baysc-pane"><div class="baysc">
      <div class="baysc-bar">
        <b class="baysc-title"></b>
        <label>Sample <select name="sample"></select></label>
        <label title="Coarser and finer divisions of the tissue">Level <select name="level"></select></label>
        <label>Show <select name="show"></select></label>
        <label title="Fade the cells to see the image">Cell opacity
          <input name="opacity" type="range" value="100"></label>
        <span>
          <button type="button" name="out" aria-label="Zoom out">&minus;</button>
          <button type="button" name="in" aria-label="Zoom in">+</button>
          <button type="button" name="fit">Whole</button>
          <button type="button" name="closer">Zoom to selection</button>
          <button type="button" name="lasso" aria-pressed="false"
            title="Draw around cells; or hold Shift and drag">Lasso</button>
        </span>
      </div>
      <div class="baysc-map" tabindex="0" role="application"
        aria-label="Map. Arrow keys move, plus and minus zoom.">
        <canvas class="baysc-image"></canvas><canvas class="baysc-cells"></canvas><svg></svg>
        <div class="baysc-tip" role="tooltip" hidden></div>
      </div>
      <div class="baysc-side">
        <div class="baysc-lists">
          <div class="baysc-heading"></div>
          <div class="baysc-ramp"><div></div><span></span><span></span><small></small></div>
          <div class="baysc-legend" role="group" aria-label="Legend"></div>
        </div>
        <div class="baysc-lists">
          <div class="baysc-selection" role="status"></div>
          <div class="baysc-markers" role="group" aria-label="Markers"
            title="The mean in the domain over that in the other cells; for logs, the difference"
          ></div>
          <div class="baysc-heading baysc-holders"></div>
          <div class="baysc-samples" role="group" aria-label="Samples"></div>
        </div>
        <form class="baysc-marking">
          <div class="baysc-notice" role="alert" hidden>
            <span></span> <button type="button" name="replace">Replace them too</button>
          </div>
          <div class="baysc-unkept" role="alert" hidden>
            This browser cannot keep your marks. Download them before you leave.
          </div>
          <input name="label" aria-label="Name" placeholder="Name for the selection"
            autocomplete="off">
          <datalist></datalist>
          <button name="mark">Mark</button>
          <button type="button" name="erase">Unmark</button>
          <button type="button" name="undo">Undo</button>
          <button type="button" name="redo">Redo</button>
          <button type="button" name="open">Open marks</button>
          <input type="file" name="file" accept=".csv,.tsv,.txt" hidden>
          <button type="button" name="download">Download marks</button>
        </form>
      </div>
      <div class="baysc-notes"></div>
    </div></div>`;
    const suggestions = this.part("marking datalist");
    suggestions.id = `${root.id}-labels`;
    this.control("label").setAttribute("list", suggestions.id);
    for (const list of ["legend", "markers", "samples"]) {
      this.part(list).addEventListener("keydown", BayscPanel.step);
    }
  }

  /** @param {string} name A class, without its prefix. */
  part(name) {
    return /** @type {HTMLElement} */ (this.root.querySelector(`.baysc-${name}`));
  }

  /** @param {string} name */
  control(name) {
    return /** @type {HTMLInputElement} */ (this.root.querySelector(`[name=${name}]`));
  }

  /**
   * @param {string} name
   * @param {string} event
   * @param {(control: HTMLInputElement) => void} act
   */
  on(name, event, act) {
    this.control(name).addEventListener(event, () => act(this.control(name)));
  }

  /**
   * Fills a menu, and hides it if it leaves no choice.
   * @param {string} name
   * @param {string[]} texts
   * @param {number[]} order The indices of those to offer.
   */
  offer(name, texts, order = [...texts.keys()]) {
    const menu = this.control(name);
    menu.replaceChildren(...order.map((index) => new Option(texts[index], String(index))));
    menu.value = "0";
    /** @type {HTMLElement} */ (menu.parentElement).hidden = order.length < 2;
  }

  /**
   * Fills a list with buttons, keeping the keyboard's place in it.
   * @param {string} name
   * @param {BayscEntry[]} entries
   */
  list(name, entries) {
    const list = this.part(name);
    const focused = [...list.children].findIndex((child) => child === document.activeElement);
    const buttons = entries.map(BayscPanel.button);
    // Tab stops once in each list.
    const stop = buttons[focused] ?? buttons.find((button) => !button.disabled);
    for (const button of buttons) button.tabIndex = button === stop ? 0 : -1;
    list.replaceChildren(...buttons);
    buttons[focused]?.focus();
  }

  /**
   * @param {string[]} colours
   * @param {number[] | undefined} limits Without them, the bar is hidden.
   * @param {string} about
   */
  ramp(colours, limits, about) {
    const ramp = this.part("ramp");
    ramp.hidden = !limits;
    this.part("ramp small").textContent = about;
    this.part("ramp div").style.background = `linear-gradient(to right, ${colours.join()})`;
    limits?.forEach((limit, end) => (ramp.children[end + 1].textContent = limit.toFixed(2)));
  }

  /**
   * @param {string[]} lines
   * @param {number[]} at
   */
  tip(lines, [x, y]) {
    const tip = this.part("tip");
    const { clientWidth, clientHeight } = this.part("map");
    tip.hidden = !lines.length;
    tip.textContent = lines.join("\n");
    /** @type {(at: number, size: number, room: number) => string} */
    const beside = (at, size, room) =>
      `${Math.max(Math.min(at > room / 2 ? at - 14 - size : at + 14, room - size), 0)}px`;
    tip.style.left = beside(x, tip.offsetWidth, clientWidth);
    tip.style.top = beside(y, tip.offsetHeight, clientHeight);
  }

  /** @param {number} count */
  static cells(count) {
    return `${count.toLocaleString("en")} ${count === 1 ? "cell" : "cells"}`;
  }

  /** @param {BayscEntry} entry */
  static button({ name, detail, colour, pressed, choose }) {
    const button = Object.assign(document.createElement("button"), { title: name });
    const [swatch, text, small] = ["i", "span", "small"].map((tag) => document.createElement(tag));
    swatch.style.background = colour ?? "";
    swatch.hidden = !colour;
    text.textContent = name;
    small.textContent = detail;
    button.append(swatch, text, small);
    button.setAttribute("aria-pressed", String(pressed));
    button.onpointerdown = ({ pointerType }) => (button.dataset.pointer = pointerType);
    button.onclick = () => choose?.(button.dataset.pointer === "mouse");
    return Object.assign(button, { type: "button", disabled: !choose });
  }

  /** @param {KeyboardEvent} event */
  static step(event) {
    const list = /** @type {HTMLElement} */ (event.currentTarget);
    const buttons = [...list.querySelectorAll("button")].filter((button) => !button.disabled);
    const at = buttons.findIndex((button) => button === event.target);
    const to = { ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: buttons.length - 1 }[event.key];
    if (to !== undefined) {
      event.preventDefault();
      buttons[to]?.focus();
    }
  }
}
