import { expect, onTestFinished, test } from "vitest";
import { vectorize } from "../../src/index.js";
import { workplace } from "../cli/landvec.js";
import { drawnMap } from "../cli/rasters.js";
import { hasPostgis, POSTGIS, testSchema } from "../support/postgis.js";

test.skipIf(!hasPostgis)("a table is checked for faults with the password in its URL", async () => {
  const table = `${POSTGIS}?table=${(await testSchema()).schema}.map`;
  await vectorize(drawnMap("12/12"), { postgis: table });
  const running = workplace().landvec("view", table, "--port", "0", "--json");
  onTestFinished(() => void running.child.kill("SIGINT"));
  const { url } = JSON.parse(await new Promise((printed) => running.child.stdout.once("data", printed)));
  const report = async () => (await fetch(`${url}api/faults/l0`)).json();
  await expect.poll(report, { timeout: 60_000 }).not.toMatchObject({ state: "running" });
  expect(await report()).toEqual({ state: "done", count: 0, faults: [] });
});
