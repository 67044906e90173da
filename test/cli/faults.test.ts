import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { expect, test } from "vitest";
import { command, expectFailure, runWith, workplace } from "./landvec.js";
import { drawnMap, speckledMap } from "./rasters.js";
import { NO_ROOM, onSmallDisk } from "./small-disk.js";

const onPosix = test.skipIf(process.platform === "win32");

const OVER_EARLIER = { output: "out", overwrite: true, tileSize: "64" };
const THREADS_AND_DISK = { threads: 2, threadsFrom: 0, memory: 0 };
/** So much work follows the first written file that a signal sent then cannot come too late. */
const MANY_SCALES = Array.from({ length: 8 }, (_, i) => `${60 + i}k`).join();

/** A workplace whose folder "out" holds the output of an earlier run. */
function afterEarlierRun() {
  const place = workplace();
  mkdirSync(place.path("out"));
  for (const name of ["landcover.gpkg", "areas.csv", "summary.json"]) writeFileSync(place.path("out", name), name);
  return { ...place, earlier: place.contents() };
}

/** Sends the signal once the job has begun to write its GeoPackage. */
async function signalWhileWriting(running, out, signal) {
  const { child } = running;
  const isWriting = () =>
    readdirSync(out).some(
      (name) => name.includes(`-${child.pid}-`) && readdirSync(join(out, name)).includes("landcover.gpkg"),
    );
  while (child.exitCode === null && !isWriting()) await pause(5);
  child.kill(signal);
  return running;
}

onPosix.each([
  ["gpkg", 16, "landcover.gpkg"],
  ["gpkg", 200, "landcover.gpkg"],
  ["geojson", 200, "landcover_60k.geojson"],
])("%s output on a disk with %d kB free names the cause, and the earlier output stays", async (format, free, file) => {
  const { start, path, contents, earlier } = afterEarlierRun();
  const job = command(
    "run",
    speckledMap({ across: 2 }),
    "-o",
    "out",
    "--overwrite",
    "--tolerance",
    "0",
    "--format",
    format,
  );
  expectFailure(await start(onSmallDisk(path("out"), free, job)), 1, `out/${file}: `, NO_ROOM);
  expect(contents()).toEqual(earlier);
});

onPosix.each([1, 2])("a full temporary folder names the cause and TMPDIR (threads: %d)", async (threads) => {
  const { start, temporary, contents, earlier } = afterEarlierRun();
  const job = runWith({ ...THREADS_AND_DISK, threads }, speckledMap({ across: 2 }), OVER_EARLIER);
  expectFailure(await start(onSmallDisk(temporary, 8, job)), 1, temporary, NO_ROOM, /Set TMPDIR/);
  expect(contents()).toEqual(earlier);
});

test("a temporary folder that does not exist is named", async () => {
  const { start, path, contents, earlier } = afterEarlierRun();
  const variables = { TMPDIR: path("gone"), TEMP: path("gone") };
  const ended = await start(runWith({ memory: 0 }, speckledMap(), OVER_EARLIER), variables);
  expectFailure(ended, 1, path("gone"), /to choose the temporary folder/);
  expect(contents()).toEqual(earlier);
});

test.each([1, 2, 4])("a worker that dies in stage %d ends the job", async (endWorkerAtStage) => {
  const { start, contents, earlier } = afterEarlierRun();
  const job = runWith({ ...THREADS_AND_DISK, endWorkerAtStage }, speckledMap({ across: 3 }), OVER_EARLIER);
  expectFailure(await start(job), 1, /a worker thread stopped/, /fewer --threads/);
  expect(contents()).toEqual(earlier);
});

test("workers that cannot start end the job", async () => {
  const { start, path, contents } = workplace();
  writeFileSync(path("refuse.cjs"), 'if (!require("node:worker_threads").isMainThread) throw new Error("no room");');
  const before = contents();
  const job = runWith(THREADS_AND_DISK, speckledMap(), OVER_EARLIER).toSpliced(1, 0, "--require", path("refuse.cjs"));
  expectFailure(await start(job), 1, /a worker thread stopped \(no room\)/);
  expect(contents()).toEqual(before);
});

test.each([1, 2])(
  "a corrupt block in the middle of a large file is named by its place (threads: %d)",
  async (threads) => {
    const { start, contents, earlier } = afterEarlierRun();
    const alter = (blocks) => blocks.with(12, Buffer.from(blocks[12]).fill(255, 100, 200));
    const map = speckledMap({ across: 5, side: 512, alter });
    const ended = await start(runWith({ ...THREADS_AND_DISK, threads }, map, { output: "out", overwrite: true }));
    expectFailure(ended, 1, `${map} is damaged`, /tile at column 1,?024, row 1,?024/, /again/);
    expect(contents()).toEqual(earlier);
  },
);

onPosix.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s ends the command with %d, and the earlier output stays", async (signal, code) => {
  const { landvec, path, contents, earlier } = afterEarlierRun();
  const running = landvec("run", speckledMap(), "-o", "out", "--overwrite", "--scale", MANY_SCALES);
  expectFailure(await signalWhileWriting(running, path("out"), signal), code, /interrupted. Nothing was written/);
  expect(contents()).toEqual(earlier);
});

const longJob = () => runWith(THREADS_AND_DISK, speckledMap(), { ...OVER_EARLIER, scale: MANY_SCALES });

onPosix("Ctrl-C stops the workers and clears the temporary folder", async () => {
  const { start, path, contents, earlier } = afterEarlierRun();
  expectFailure(await signalWhileWriting(start(longJob()), path("out"), "SIGINT"), 130, /interrupted/);
  expect(contents()).toEqual(earlier);
});

onPosix("after kill -9 the earlier output is whole, and the next run works and clears what was left", async () => {
  const { start, landvec, path, temporary, contents, earlier } = afterEarlierRun();
  const leftovers = () => [readdirSync(path("out")).filter((name) => name.startsWith(".")), readdirSync(temporary)];
  for (let kills = 0; kills < 2; kills++) {
    expect((await signalWhileWriting(start(longJob()), path("out"), "SIGKILL")).signal).toBe("SIGKILL");
    expect(contents()).toEqual(expect.arrayContaining(earlier));
    expect(leftovers().map((names) => names.length)).toEqual([1, 1]);
  }
  expect((await landvec("run", drawnMap("34/34"), "-o", "out", "--overwrite")).code).toBe(0);
  expect(leftovers()).toEqual([[], []]);
  expect((await landvec("check", "out/landcover.gpkg")).code).toBe(0);
});
