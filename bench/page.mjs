// Times a saved map for page.R, and prints the result as JSON.
import { launch, open } from "../tests/browser/browser.mjs";

// The mean time from one frame to the next, while the map moves to and fro or stands still.
function frameTime(page, moving) {
  return page.$eval(
    ".baysc-map",
    async (map, moving) => {
      const started = performance.now();
      for (let frame = 0; frame < 100; frame++) {
        const key = frame % 2 ? "ArrowLeft" : "ArrowRight";
        if (moving) map.dispatchEvent(new KeyboardEvent("keydown", { key }));
        await new Promise(requestAnimationFrame);
      }
      return (performance.now() - started) / 100;
    },
    moving,
  );
}

const browser = await launch();
const started = performance.now();
const page = await open(browser, process.argv[2]);
const opening = (performance.now() - started) / 1000;
const still = await frameTime(page, false);
const whole = await frameTime(page, true);
for (let step = 0; step < 6; step++) await page.click("[name=in]");
const zoomed = await frameTime(page, true);
console.log(
  JSON.stringify([{ "seconds to open": opening, whole: whole / still, zoomed: zoomed / still }]),
);
await browser.close();
