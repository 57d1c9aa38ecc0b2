// Uses saved pages as their reader would, in each browser. BaySC must be installed.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { browsers, launch, open } from "./browser.mjs";
import marking from "./marking.mjs";
import viewing from "./viewing.mjs";

const folder = mkdtempSync(join(tmpdir(), "baysc-"));
const rscript = (script, ...paths) =>
  execFileSync("Rscript", [`tests/browser/${script}.R`, ...paths], {
    encoding: "utf8",
    env: { ...process.env, LC_ALL: "C.UTF-8" },
  });

rscript("make-pages", folder);
after(() => rmSync(folder, { recursive: true }));

for (const name of browsers) {
  describe(name, () => {
    let browser;
    before(async () => (browser = await launch(name)));
    after(() => browser?.close());

    const onPage = (title, saved, use) =>
      test(title, { timeout: 120000 }, async () => {
        const downloads = mkdtempSync(join(folder, "downloads-"));
        const context = await browser.createBrowserContext({
          downloadBehavior: { policy: "allow", downloadPath: downloads },
        });
        const show = async (saved) =>
          Object.assign(await open(context, join(folder, `${saved}.html`)), { downloads });
        const page = await show(saved);
        const cells = JSON.parse(readFileSync(join(folder, `${saved}.json`), "utf8"));
        const refit = ({ path }) =>
          JSON.parse(rscript("fit-marks", join(folder, `${saved}.rds`), path));
        await use(page, cells, { show, refit });
        assert.deepEqual(page.troubles, []);
        await context.close();
      });
    viewing(onPage);
    marking(onPage);
  });
}
