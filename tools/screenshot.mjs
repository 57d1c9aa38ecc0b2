// Pictures a saved map in use, for tools/gallery.R. ISLETS is the number of that domain.
// node tools/screenshot.mjs PAGE PICTURE ISLETS
import { launch, open, painted } from "../tests/browser/browser.mjs";

const [file, path, islets] = process.argv.slice(2);
const browser = await launch();
const page = await open(browser, file);
await page.click(`.baysc-legend button:nth-child(${islets})`);
await page.keyboard.type("islet");
await page.keyboard.press("Enter");
await page.mouse.move(600, 330);
await painted(page);
await page.screenshot({ path });
await browser.close();
