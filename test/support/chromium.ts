import { pathToFileURL } from "node:url";
import { afterAll, expect, onTestFinished } from "vitest";
import { findProgram } from "./programs.js";

const executablePath = ["chromium", "chromium-browser", "google-chrome"].map(findProgram).find(Boolean);

/** Always true in CI, where a missing Chromium must fail the tests and not skip them. */
export const hasChromium = Boolean(executablePath || process.env.CI);

/** The browser's own traffic is no part of a test. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export async function launchChromium() {
  const { chromium } = await import("playwright-core");
  return chromium.launch({ executablePath: executablePath ?? "chromium", args: FLAGS });
}

/** One browser and one tab for a test file. A test fails if a page that it opened logs anything or asks for anything. */
export function browser() {
  let started = null;
  async function start() {
    const instance = await launchChromium();
    return { instance, page: await instance.newPage() };
  }
  afterAll(async () => (await started)?.instance.close());
  return async function open(path, width = 1100) {
    started ??= start();
    const { page } = await started;
    const url = pathToFileURL(path).href;
    const incidents = [];
    page.removeAllListeners();
    page.on("console", (message) => incidents.push(message.text()));
    page.on("pageerror", (error) => incidents.push(error.message));
    page.on("request", (request) => request.url() === url || incidents.push(request.url()));
    onTestFinished(() => expect(incidents).toEqual([]));
    await page.setViewportSize({ width, height: 800 });
    await page.goto(url);
    return page;
  };
}
