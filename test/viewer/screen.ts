// The real server and a real browser, and what the tests ask of a screenshot.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join, resolve } from "node:path";
import sharp from "sharp";
import { afterAll, expect, onTestFinished } from "vitest";
import { command } from "../cli/landvec.js";
import { launchChromium } from "../support/chromium.js";

export const MAIN = resolve(import.meta.dirname, "../../dist/bin/main.js");
export const BACKGROUND = "#f5f3ef";

/** Servers and one browser for a test file. */
export function viewers(folder) {
  const children = [];
  const tabs = new Map();
  let launched = null;
  afterAll(async () => {
    await (await launched)?.close();
    await Promise.all(children.map(stop));
  });

  async function stop(child) {
    if (child.exitCode !== null || child.signalCode !== null) return;
    child.kill("SIGKILL");
    await once(child, "exit");
  }

  async function serve(...args) {
    const flags = ["--port", "0", "--json", "--quiet", "--cache", join(folder, "cache")];
    const [program, ...words] = command("view", ...args, ...flags);
    const child = spawn(program, words, {
      cwd: folder,
      stdio: ["ignore", "pipe", "inherit"],
    });
    children.push(child);
    const url = await new Promise((done, fail) => {
      let printed = "";
      child.on("exit", (code) => fail(new Error(`landvec view ended with ${code}`)));
      child.stdout.on("data", (text) => {
        printed += text;
        if (printed.trim().endsWith("}")) done(JSON.parse(printed).url);
      });
    });
    const dataset = await (await fetch(`${url}api/dataset`)).json();
    const entries = [...dataset.maps.flatMap(({ layers }) => layers), ...dataset.rasters].flatMap(
      ({ legend }) => legend,
    );
    return {
      url,
      dataset,
      stop: () => stop(child),
      colourOf: (name) => entries.find(({ label }) => label === name).colour,
    };
  }

  /** Tabs are reused, since a new one takes longer than most tests. */
  async function tabWith(options) {
    launched ??= launchChromium();
    const key = JSON.stringify(options);
    if (!tabs.has(key)) tabs.set(key, await (await launched).newPage({ reducedMotion: "reduce", ...options }));
    return tabs.get(key);
  }

  /** The test fails if the page logs anything but what is `tolerated`, or asks anything of another origin. */
  async function open({ url }, hash = "", { width = 860, height = 500, tolerated = null, ...options } = {}) {
    const page = await tabWith(options);
    await page.setViewportSize({ width, height });
    const incidents = [];
    const requests = [];
    page.on("console", (message) => tolerated?.test(message.text()) || incidents.push(message.text()));
    page.on("pageerror", (error) => incidents.push(error.message));
    page.on("request", (request) => (request.url().startsWith(url) ? requests : incidents).push(request.url()));
    onTestFinished(async () => {
      await page.unrouteAll();
      await page.goto("about:blank");
      await page.removeAllListeners();
      expect(incidents).toEqual([]);
    });
    const drawn = () => page.waitForFunction(() => document.documentElement.dataset.drawn === "true");
    await page.goto(url + hash);
    await drawn();
    return {
      page,
      requests,
      drawn,
      async press(...keys) {
        for (const key of keys) await page.keyboard.press(key);
        await drawn();
      },
      async look() {
        await drawn();
        return shotOf(page);
      },
      text: (selector) => soon(() => page.locator(selector).textContent()),
      field: (name) => soon(() => new URLSearchParams(new URL(page.url()).hash.slice(1)).get(name)),
    };
  }
  return { serve, open };
}

export const soon = (ask) => expect.poll(ask, { timeout: 30_000, interval: 30 });

/** The map as it is on the screen, in device pixels. */
export async function shotOf(page) {
  const box = await page.locator("#map").boundingBox();
  const { data, info } = await sharp(await page.screenshot({ clip: box, caret: "initial" }))
    .removeAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  const at = (x, y) => {
    const start = 3 * (Math.floor(y) * width + Math.floor(x));
    return `#${data.toString("hex", start, start + 3)}`;
  };
  /** Each colour's number of pixels between two fractions of the width, clear of the captions and the buttons. */
  function census(from = 0.02, to = 0.88) {
    const counts = new Map();
    for (let y = Math.ceil(0.12 * height); y < 0.6 * height; y++) {
      for (let x = Math.ceil(from * width); x < to * width; x++) {
        const value = data.readUIntBE(3 * (y * width + x), 3);
        counts.set(value, (counts.get(value) ?? 0) + 1);
      }
    }
    return new Map([...counts].map(([value, count]) => [`#${value.toString(16).padStart(6, "0")}`, count]));
  }
  return { box, width, height, data, at, census, count: (colour, from, to) => census(from, to).get(colour) ?? 0 };
}
