// What a reader does to a page, and what they see in it.
import { readdirSync, readFileSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { painted, started } from "./browser.mjs";

export async function texts(page, selector) {
  await painted(page);
  return page.$$eval(selector, (all) =>
    all.filter((part) => part.checkVisibility()).map((part) => part.textContent.trim()),
  );
}

export const text = async (page, selector) => (await texts(page, selector)).join("|");
export const press = (page, name) => page.click(`[name=${name}]`);
export const channels = (hex) => [...[1, 3, 5].map((at) => parseInt(hex.substr(at, 2), 16)), 255];

export async function marked(page) {
  const status = await text(page, ".baysc-selection");
  return Number(/Cells marked: (.*)\./.exec(status)[1].replace(",", ""));
}

export async function choose(page, menu, label) {
  const options = await page.$$eval(`[name=${menu}] option`, (all) =>
    all.map(({ text, value }) => [text, value]),
  );
  await page.select(`[name=${menu}]`, new Map(options).get(label));
  await painted(page);
}

// Where each of a sample's cells is on the screen, judged from the painted pixels of the whole.
export async function placesOf(page, cells) {
  await painted(page);
  const box = await page.$eval(".baysc-cells", (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const ends = [Infinity, 0, Infinity, 0];
    for (let at = 0; at < data.length / 4; at++) {
      if (!data[4 * at + 3]) continue;
      [at % canvas.width, Math.floor(at / canvas.width)].forEach((pixel, axis) => {
        ends[2 * axis] = Math.min(ends[2 * axis], pixel);
        ends[2 * axis + 1] = Math.max(ends[2 * axis + 1], pixel + 1);
      });
    }
    const { left, top, width } = canvas.getBoundingClientRect();
    return ends.map((end, i) => (end * width) / canvas.width + (i < 2 ? left : top));
  });
  // The cells are a square of 30 by 30, and each has about a thirtieth of the width.
  const step = (box[1] - box[0]) / 29.85;
  const axes = ["x", "y"].map((axis) => cells.map((cell) => cell[axis]));
  const ranges = axes.map((values) => [Math.min(...values), Math.max(...values)]);
  const place = (cell) =>
    [cell.x, cell.y].map((value, axis) => {
      const [low, high] = ranges[axis];
      const middle = (box[2 * axis] + box[2 * axis + 1]) / 2;
      return middle + ((value - low) / (high - low) - 0.5) * 29 * step;
    });
  return Object.assign(place, { step });
}

export async function colourAt(page, layer, point) {
  await painted(page);
  const read = (canvas, [x, y]) => {
    const { left, top, width } = canvas.getBoundingClientRect();
    const pixel = [x - left, y - top].map((at) => (at * canvas.width) / width);
    return [...canvas.getContext("2d").getImageData(...pixel, 1, 1).data];
  };
  return page.$eval(`.baysc-${layer}`, read, point);
}

export async function tipAt(page, point) {
  await page.mouse.move(...point);
  return (await text(page, ".baysc-tip")).split("\n");
}

export async function drag(page, [start, ...points]) {
  await page.mouse.move(...start);
  await page.mouse.down();
  for (const point of points) await page.mouse.move(...point, { steps: 3 });
  await page.mouse.up();
}

// Draws around the 9 cells about this one.
export async function lassoAround(page, place, cell) {
  const [x, y] = place(cell);
  const sides = [-1.5, 1.5].map((steps) => steps * place.step);
  await press(page, "lasso");
  await drag(
    page,
    ["00", "01", "11", "10"].map(([u, v]) => [x + sides[u], y + sides[v]]),
  );
}

export async function type(page, label) {
  await page.keyboard.type(label);
  await page.keyboard.press("Enter");
}

export async function holding(page, key, act) {
  await page.keyboard.down(key);
  await act();
  await page.keyboard.up(key);
}

export const control = (page, key) => holding(page, "Control", () => page.keyboard.press(key));

// The browser must have finished with the last change, as it has for any reader.
export async function reload(page) {
  await setTimeout(300);
  await page.reload();
  await started(page);
}

export async function download(page) {
  const saved = () =>
    readdirSync(page.downloads).find(
      (name) => name.endsWith(".csv") && statSync(join(page.downloads, name)).size,
    );
  await press(page, "download");
  for (let tries = 0; !saved() && tries < 400; tries++) await setTimeout(50);
  const [name, path] = [saved(), `${page.downloads}.csv`];
  renameSync(join(page.downloads, name), path);
  return { name, path, rows: readFileSync(path, "utf8").trim().split("\n").slice(1) };
}

export async function openMarks(page, path) {
  const before = await text(page, ".baysc-notice span");
  await (await page.$("[name=file]")).uploadFile(path);
  const changed = (before) => document.querySelector(".baysc-notice span").textContent !== before;
  await page.waitForFunction(changed, {}, before);
  return text(page, ".baysc-notice span");
}
