// Tests of looking at a map.
import assert from "node:assert/strict";
import { painted } from "./browser.mjs";
import { channels, choose, colourAt, holding, placesOf, press } from "./reader.mjs";
import { text, texts, tipAt, type } from "./reader.mjs";

export default function (onPage) {
  onPage("cells have their colours and values, over the image", "pair", async (page, cells) => {
    const place = await placesOf(page, cells.slice(0, 900));
    const [top, bottom] = [cells[40], cells[860]].sort((a, b) => a.y - b.y);
    assert.ok((await colourAt(page, "image", place(top)))[0] > 240);
    assert.ok((await colourAt(page, "image", place(bottom)))[2] > 240);
    for (const sample of ["sample1", "sample2"]) {
      await choose(page, "sample", sample);
      for (const cell of cells.filter((cell, i) => cell.sample === sample && i % 97 === 0)) {
        assert.deepEqual(await colourAt(page, "cells", place(cell)), channels(cell.colour));
        const [name, domain, uncertainty] = await tipAt(page, place(cell));
        assert.deepEqual([name, domain], [cell.cell, `Domain: ${cell.domain}`]);
        assert.ok(Math.abs(uncertainty.split(" ")[1] - cell.uncertainty) < 0.01);
      }
    }
    assert.equal((await colourAt(page, "image", place(top)))[3], 0);
    assert.equal(await page.title(), "pair: domains");
  });

  onPage("only the fitted level has an uncertainty", "pair", async (page, cells) => {
    const place = await placesOf(page, cells.slice(0, 900));
    const sure = cells.find((cell) => cell.uncertainty < 1e-4);
    await choose(page, "show", "Uncertainty");
    await page.waitForSelector(".baysc-ramp", { visible: true });
    assert.deepEqual(await colourAt(page, "cells", place(sure)), channels("#440154"));
    assert.match(await text(page, ".baysc-heading, .baysc-ramp small"), /^Uncertainty\|The chance/);
    assert.deepEqual(await texts(page, ".baysc-legend button"), []);
    await choose(page, "level", "8 domains");
    assert.deepEqual(await tipAt(page, place(sure)), [sure.cell, `Domain: ${sure.part}`]);
    assert.deepEqual(await texts(page, ".baysc-ramp"), []);
    assert.equal(await page.$eval("option:disabled", ({ text }) => text), "Uncertainty");
  });

  onPage("a click gives a domain's markers, and their ratios", "pair", async (page, cells) => {
    const place = await placesOf(page, cells.slice(0, 900));
    const [cell, other] = [cells[0], cells.find(({ domain }) => domain !== cells[0].domain)];
    await page.mouse.click(...place(cell));
    assert.ok((await colourAt(page, "cells", place(other)))[3] < 100);
    const [name, ratio] = await texts(page, ".baysc-markers span, .baysc-markers small");
    assert.equal(name, cell.marker);
    assert.ok(Math.abs(ratio.slice(1) / cell.ratio - 1) < 0.05);
    await page.click(".baysc-markers button");
    await page.waitForSelector(".baysc-ramp", { visible: true });
    assert.match((await tipAt(page, place(cell)))[3], new RegExp(`^${cell.marker}: [0-9.]+$`));
  });

  onPage("the legend and the map work by keyboard", "pair", async (page, cells) => {
    const place = await placesOf(page, cells.slice(0, 900));
    await page.focus(".baysc-map");
    await page.keyboard.press("ArrowLeft");
    const [x, y] = place(cells[465]);
    assert.equal((await tipAt(page, [x + 60, y]))[0], cells[465].cell);
    for (const key of ["Tab", "ArrowDown", "Enter"]) await page.keyboard.press(key);
    assert.equal(await text(page, ":focus[aria-pressed=true] span"), "2");
    const count = cells.filter(({ domain }) => domain === "2").length;
    assert.match(await text(page, "[role=status]"), new RegExp(`^Domain 2: ${count} `));
    await page.keyboard.press("Escape");
    assert.deepEqual(await texts(page, ".baysc-legend [aria-pressed=true]"), []);
    await page.keyboard.press("Enter");
    await type(page, "stroma");
    assert.deepEqual(await texts(page, ".baysc-legend span"), ["1", "2: stroma", "3"]);
  });

  onPage("a tap gives a cell's values, and a pinch zooms", "pair", async (page, cells) => {
    const place = await placesOf(page, cells.slice(0, 900));
    const [x, y] = place(cells[465]).map(Math.round);
    await page.touchscreen.tap(x, y);
    assert.match(await text(page, ".baysc-tip"), new RegExp(`^${cells[465].cell}\nDomain`));
    const sides = [-1, 1];
    const fingers = [];
    for (const side of sides) fingers.push(await page.touchscreen.touchStart(x + 50 * side, y));
    for (const span of [75, 100]) {
      for (const i of [0, 1]) await fingers[i].move(x + span * sides[i], y);
    }
    for (const finger of fingers) await finger.end();
    const twice = place(cells[469]).map((at, axis) => 2 * at - [x, y][axis]);
    assert.equal((await tipAt(page, twice))[0], cells[469].cell);
  });

  onPage("a narrow pane shows whole names", "markup", async (page, cells) => {
    await page.setViewport({ width: 450, height: 700 });
    const place = await placesOf(page, cells.slice(0, 900));
    for (const cell of [cells[450], cells[479]]) {
      assert.equal((await tipAt(page, place(cell)))[1], `Domain: ${cell.domain}`);
      const cut = await page.$$eval(".baysc-tip, .baysc-legend span, .baysc button", (all) =>
        all.filter((part) => {
          const { left, right } = part.getBoundingClientRect();
          return left < 0 || right > 450 || part.scrollWidth > part.clientWidth;
        }),
      );
      assert.equal(cut.length, 0);
    }
    assert.ok((await page.$eval(".baysc-map", (map) => map.clientHeight)) > 200);
  });

  onPage("a small domain is zoomed to, in the sample that has it", "speck", async (page, cells) => {
    const place = await placesOf(page, cells.slice(0, 900));
    await page.click(".baysc-legend [title=speck]");
    assert.deepEqual(await texts(page, ".baysc-samples :is(span, small)"), ["sample2", "9"]);
    const { x, y, width, height } = await (await page.$(".baysc-map")).boundingBox();
    const [across, down] = [x + width / 2, y + height / 2];
    assert.deepEqual(await tipAt(page, [across, down]), ["spot63", "Domain: speck"]);
    assert.equal((await tipAt(page, [across + 2.5 * place.step, down]))[0], "spot64");
    await type(page, "gland");
    await choose(page, "sample", "sample1");
    assert.equal(
      await text(page, ".baysc-holders, .baysc-samples span"),
      "Samples with marks|sample2",
    );
    await page.click(".baysc-samples button");
    assert.equal((await tipAt(page, place(cells[962])))[2], "Marked: gland");
    await page.mouse.click(...place(cells[962]));
    await press(page, "closer");
    assert.equal((await tipAt(page, [across, down]))[0], "spot63");
  });

  onPage("two maps share a report, which scrolls past them", "report", async (page) => {
    const legend = await page.waitForSelector(".exploreDomains ~ .exploreDomains .baysc-legend *");
    await legend.click();
    assert.match(await text(page, ".baysc-notes"), /^Showing \d+ of 1,800 cells, evenly spread.$/);
    assert.match(await text(page, "[role=status]"), /^Click .*\|Domain /);
    assert.equal(await page.title(), "Report");
    await page.evaluate(() => scrollTo(0, 0));
    const { x, y, width, height } = await (await page.$(".baysc-map")).boundingBox();
    assert.ok(height > 400);
    const picture = async () => {
      await painted(page);
      return page.$eval(".baysc-cells", (canvas) => canvas.toDataURL());
    };
    const whole = await picture();
    await page.mouse.move(x + width / 2, y + 200);
    await page.mouse.wheel({ deltaY: 100 });
    await page.waitForFunction(() => scrollY > 0);
    assert.ok((await picture()) === whole);
    await holding(page, "Control", () => page.mouse.wheel({ deltaY: -100 }));
    assert.ok((await picture()) !== whole);
  });
}
