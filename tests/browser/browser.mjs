// Opens saved pages in a headless browser.
import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";

const BROWSERS = {
  Chromium: {
    programs: ["chromium"],
    args: ["--no-sandbox", "--disable-gpu", "--disable-quic", "--disable-smooth-scrolling"],
  },
  Firefox: {
    programs: ["firefox-esr", "firefox"],
    browser: "firefox",
    extraPrefsFirefox: { "dom.w3c_touch_events.enabled": 1, "general.smoothScroll": false },
  },
};
export const browsers = Object.keys(BROWSERS);

// CHROMIUM or FIREFOX may give the program's path.
export function launch(name = "Chromium") {
  const { programs, ...options } = BROWSERS[name];
  const find = programs.map((program) => `command -v ${program}`).join(" || ");
  const found = () => execFileSync("sh", ["-c", find], { encoding: "utf8" }).trim();
  return puppeteer.launch({
    ...options,
    executablePath: process.env[name.toUpperCase()] ?? found(),
    defaultViewport: { width: 1100, height: 700 },
  });
}

// The page's `troubles` collect its errors, dialogs and requests for anything but itself.
export async function open(browser, file) {
  const page = await browser.newPage();
  const address = pathToFileURL(file).href;
  page.troubles = [];
  page.on("pageerror", (error) => page.troubles.push(error.message));
  page.on("dialog", (dialog) => page.troubles.push(dialog.type()) && dialog.accept());
  page.on("request", (request) => {
    const own = request.url() === address || /^(data|blob):/.test(request.url());
    if (!own) page.troubles.push(request.url());
  });
  await page.goto(address);
  await started(page);
  return page;
}

export async function started(page) {
  await page.waitForSelector(".baysc-legend button");
  await painted(page);
}

export function painted(page) {
  return page.evaluate(
    () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
  );
}
