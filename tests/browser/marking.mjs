// Tests of marking cells, and of keeping the marks.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { painted } from "./browser.mjs";
import { choose, control, download, drag, lassoAround, marked, openMarks } from "./reader.mjs";
import { placesOf, press, reload, text, texts, tipAt, type } from "./reader.mjs";

const markup = "</script><!--<script><img src=x onerror=alert(1)>";
const row = ({ cell, sample }, label) => `${cell},${sample},${label}`;
const like = (cells, { domain }) => cells.filter((cell) => cell.domain === domain);

// Marks 9 cells in the middle as "nest", and returns where the cells are.
async function markNest(page, cells) {
  const place = await placesOf(page, cells.slice(0, 900));
  await lassoAround(page, place, cells[465]);
  await type(page, "nest");
  return place;
}

export default function (onPage) {
  onPage("a click, a name and Enter mark a domain", "pair", async (page, cells) => {
    const place = await placesOf(page, cells.slice(0, 900));
    await page.mouse.click(...place(cells[0]));
    await type(page, "layer 1");
    const { name, rows } = await download(page);
    const expected = like(cells, cells[0]).map((cell) => row(cell, "layer 1"));
    assert.deepEqual([name, rows], ["pair-marks.csv", expected]);
    await page.mouse.click(...place(cells[465]));
    await type(page, "Layer  1");
    await choose(page, "show", "Your marks");
    assert.deepEqual(await texts(page, ".baysc-legend span"), ["layer 1"]);
  });

  onPage(
    "marks outlast a reload, and reach a second tab",
    "pair",
    async (page, cells, { show }) => {
      await markNest(page, cells);
      await reload(page);
      assert.deepEqual([await marked(page), await text(page, ".baysc-map text")], [9, "nest"]);
      const other = await show("pair");
      await lassoAround(other, await placesOf(other, cells.slice(0, 900)), cells[100]);
      await type(other, "duct");
      await reload(other);
      await page.bringToFront();
      assert.equal(await marked(page), 18);
      assert.equal(await marked(await show("speck")), 0);
    },
  );

  onPage("a download opens in a page, as Excel saves it", "pair", async (page, cells, { show }) => {
    await markNest(page, cells);
    const { path, rows } = await download(page);
    const saved = readFileSync(path, "utf8").replaceAll(",", ";").replaceAll("\n", "\r\n");
    const other = await show("speck");
    writeFileSync(path, saved.replaceAll("sample1", "sample9"));
    assert.match(await openMarks(other, path), /marks no cell of this map/);
    writeFileSync(path, "Barcode,Cluster\nspot1,A\n");
    assert.match(await openMarks(other, path), /with the columns cell, sample and label/);
    writeFileSync(path, `${saved}spot1;sample9;"a;""b"""\r\n`);
    assert.match(await openMarks(other, path), /marks of 9 cells. Those of 1 cell not shown/);
    assert.deepEqual((await download(other)).rows, [...rows, 'spot1,sample9,"a;""b"""']);
    await press(other, "undo");
    assert.equal(await marked(other), 0);
  });

  onPage("known marks come back whole from a thinned page", "known", async (page, cells) => {
    const given = like(cells, cells[0]);
    assert.ok((await marked(page)) > 0 && (await marked(page)) < given.length);
    await choose(page, "show", "Your marks");
    await page.click(".baysc-legend [title=first]");
    await type(page, "renamed");
    const expected = given.map((cell) => row(cell, "renamed"));
    assert.deepEqual((await download(page)).rows.sort(), expected.sort());
  });

  onPage(
    "marks that cannot be kept draw a prompt, download or not",
    "pair",
    async (page, cells) => {
      await page.evaluate(() => {
        for (let size = 2 ** 23; size >= 1; size /= 2) {
          try {
            localStorage.setItem(size, "x".repeat(size));
          } catch {
            // Half as much may still fit.
          }
        }
      });
      await markNest(page, cells);
      await page.waitForSelector(".baysc-unkept", { visible: true });
      await download(page);
      await reload(page);
      assert.deepEqual(page.troubles.splice(0), ["beforeunload"]);
    },
  );

  onPage("naming a domain keeps what was drawn in it", "pair", async (page, cells) => {
    const all = like(cells, cells[465]).length;
    const counts = async () => {
      const { rows } = await download(page);
      return ["nest", "stroma"].map((label) => rows.filter((row) => row.endsWith(label)).length);
    };
    await markNest(page, cells);
    await choose(page, "sample", "sample2");
    for (const name of ["a slip", "stroma"]) {
      await page.click(`.baysc-legend [title^="${cells[465].domain}"]`);
      await type(page, name);
    }
    assert.match(await text(page, ".baysc-notice"), /^Kept the earlier marks of 9 cells/);
    assert.deepEqual(await counts(), [9, all - 9]);
    await press(page, "replace");
    assert.deepEqual(await counts(), [0, all]);
  });

  onPage("a lasso's outline and name show over faded cells", "pair", async (page, cells) => {
    const place = await placesOf(page, cells.slice(0, 900));
    await page.focus("[name=opacity]");
    await page.keyboard.press("Home");
    const [x, y] = place(cells[465]);
    const clip = { x: x - 50, y: y - 50, width: 100, height: 100 };
    const picture = () => painted(page).then(() => page.screenshot({ clip, encoding: "base64" }));
    const pictures = [await picture()];
    await lassoAround(page, place, cells[465]);
    pictures.push(await picture());
    await type(page, "nest");
    assert.equal(new Set([...pictures, await picture()]).size, 3);
    const box = await (await page.$(".baysc-map text")).boundingBox();
    assert.ok(Math.hypot(box.x + box.width / 2 - x, box.y + box.height / 2 - y) < 5);
    await choose(page, "sample", "sample2");
    assert.deepEqual(await texts(page, ".baysc-map svg *"), []);
  });

  onPage("undo is the text's in the box, and the marks' outside", "pair", async (page, cells) => {
    await markNest(page, cells);
    await page.click("[name=label]");
    await page.keyboard.type("oops");
    for (const key of "zz") await control(page, key);
    assert.notEqual(await page.$eval("[name=label]", ({ value }) => value), "oops");
    assert.equal(await marked(page), 9);
    await page.focus(".baysc-map");
    await control(page, "z");
    assert.equal(await marked(page), 0);
    await control(page, "y");
    assert.equal(await marked(page), 9);
    for (const name of ["undo", "redo"]) await press(page, name);
    assert.deepEqual([await marked(page), await text(page, ".baysc-map text")], [9, "nest"]);
  });

  onPage("a zoomed lasso and a part guide a fit", "pair", async (page, cells, { refit }) => {
    const first = cells.slice(0, 900);
    const whole = await placesOf(page, first);
    const fixed = whole(cells[465]).map(Math.round);
    await page.mouse.move(...fixed);
    await page.mouse.wheel({ deltaY: -250 });
    await painted(page);
    await drag(page, [fixed, [fixed[0] + 30, fixed[1] - 20]]);
    const place = (cell) => whole(cell).map((at, i) => 2 * at - fixed[i] + [30, -20][i]);
    assert.equal((await tipAt(page, place(cells[468])))[0], cells[468].cell);

    // A triangle whose sides pass between the cells.
    const [x, y] = place(cells[465]);
    const step = 2 * whole.step;
    const corners = [
      [-2.5, -2.5],
      [4, -2.5],
      [-2.5, 4],
    ];
    await press(page, "lasso");
    await drag(
      page,
      corners.map(([u, v]) => [x + u * step, y + v * step]),
    );
    await type(page, "drawn");
    const inside = first.filter((cell) => {
      const [u, v] = place(cell).map((at, axis) => (at - [x, y][axis]) / step);
      return u > -2.5 && v > -2.5 && u + v < 1.5;
    });
    assert.equal(inside.length, 21);

    await choose(page, "level", "8 domains");
    const part = cells.find(({ domain }) => inside.every((cell) => cell.domain !== domain));
    await page.click(`.baysc-legend [title="${part.part}"]`);
    await type(page, "edge");
    await page.click(`.baysc-legend [title="${inside[0].part}"]`);
    await type(page, "a slip");
    await press(page, "undo");
    const marks = await download(page);
    const edge = cells.filter((cell) => cell.part === part.part);
    const expected = [...inside.map((x) => row(x, "drawn")), ...edge.map((x) => row(x, "edge"))];
    assert.deepEqual(marks.rows.sort(), expected.sort());

    const labels = refit(marks);
    const share = (label, among) =>
      among.filter((cell) => labels[cells.indexOf(cell)] === label).length / among.length;
    assert.deepEqual([share("drawn", inside), share("edge", edge)], [1, 1]);
    assert.ok(share("drawn", like(cells.slice(900), cells[465])) > 0.9);
    assert.ok(share("edge", like(cells.slice(900), part)) > 0.9);
  });

  onPage("names stay text, there and back", "markup", async (page, cells, { refit }) => {
    const place = await placesOf(page, cells.slice(0, 900));
    const tip = await tipAt(page, place(cells[0]));
    assert.deepEqual(tip.slice(0, 2), [cells[0].cell, `Domain: ${cells[0].domain}`]);
    assert.equal(await page.$eval("[name=sample] option", ({ text }) => text), `=${markup}`);
    const typed = ['=1+1,"\u03b2"', "NA", markup];
    for (const [i, label] of typed.entries()) {
      await page.click(`.baysc-legend button:nth-child(${i + 1})`);
      assert.ok((await text(page, ".baysc-markers span")).startsWith(markup));
      await type(page, label);
    }
    const marks = await download(page);
    assert.ok(marks.rows.every((row) => !/(^|,)"?[-=+@]/.test(row)));
    for (let step = 0; step < 3; step++) await press(page, "undo");
    assert.equal(await openMarks(page, marks.path), "Opened the marks of 1,800 cells.");
    assert.deepEqual((await texts(page, ".baysc-legend span")).sort(), [...typed].sort());
    assert.equal(await page.$("img"), null);
    const expected = cells.map(({ domain }) => typed[domain.slice(-1) - 1]);
    assert.deepEqual(refit(marks), expected);
  });
}
