// Pictures a saved map in use, for tools/gallery.R: node tools/screenshot.mjs PAGE PICTURE
import { launch, open, painted } from "../tests/browser/browser.mjs";

const [file, path] = process.argv.slice(2);
const browser = await launch();
const page = await open(browser, file);
await page.mouse.move(560, 300);
await page.mouse.wheel({ deltaY: -450 });
await page.click(".baysc-legend button:nth-child(8)");
await page.keyboard.type("islet");
await page.keyboard.press("Enter");
await page.mouse.move(600, 330);
await painted(page);
await page.screenshot({ path });
await browser.close();
