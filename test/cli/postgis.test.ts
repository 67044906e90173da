import { copyFileSync, readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { hasPostgis, POSTGIS, testSchema } from "../support/postgis.js";
import { command, expectFailure, workplace } from "./landvec.js";
import { drawnMap, speckledMap } from "./rasters.js";

function mapPlace(raster = drawnMap("1122/1322")) {
  const place = workplace();
  copyFileSync(raster, place.path("map.tif"));
  return place;
}

function changed(parts) {
  return Object.assign(new URL(POSTGIS), parts).href;
}

async function listen(serve) {
  const server = createServer(serve);
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => void server.close());
  return server.address().port;
}

/** A loopback proxy to the test server. Once the client has sent `trigger`, it passes nothing on and calls `act`. */
async function proxyUntil(trigger, act) {
  const { hostname, port } = new URL(POSTGIS);
  const proxyPort = await listen((client) => {
    const server = connect(Number(port), hostname);
    for (const [one, other] of [
      [client, server],
      [server, client],
    ])
      one.on("error", () => {}).on("close", () => other.destroy());
    server.pipe(client);
    let sent = "";
    let held = false;
    client.on("data", (bytes) => {
      if (held) return;
      sent += bytes.toString("latin1");
      held = trigger.test(sent);
      if (held) act(client);
      else server.write(bytes);
    });
  });
  return changed({ port: proxyPort, search: "sslmode=disable" });
}

describe.skipIf(!hasPostgis)("with a database", () => {
  test("several scales go to a table each, with no files and no password anywhere", async () => {
    const { landvec, contents, path } = mapPlace();
    const { schema, tables } = await testSchema();
    const job = ["run", "map.tif", "--scale", "60k,120k", "--postgis", POSTGIS, "--table", `${schema}.map`];
    const before = contents();
    const first = await landvec(...job);
    expect([first.code, contents(), await tables()]).toEqual([0, before, ["map_120k", "map_60k"]]);
    const again = await landvec(...job);
    expectFailure(again, 1, "map_60k", "already exists");
    const kept = await landvec(...job, "--overwrite", "-o", "out", "--json");
    const checked = await landvec("check", POSTGIS, "--table", `${schema}.map_60k`, "--json");
    expect([kept.code, checked.code]).toEqual([0, 0]);
    const printed = JSON.stringify([first, again, kept, checked]) + readFileSync(path("out/summary.json"));
    expect(printed).toContain(`table=${schema}.map_60k`);
    expect(printed).not.toContain(new URL(POSTGIS).password);
  });

  test.each([
    ["lost in the middle of COPY", /PGCOPY.{100000}/s, "cut"],
    ["lost after the old rows were deleted", /INSERT INTO/, "cut"],
    ["interrupted in the middle of COPY", /PGCOPY.{100000}/s, "SIGINT"],
  ])("a job that is %s leaves the old table and files whole", async (_, trigger, fate) => {
    const { landvec, contents } = mapPlace(speckledMap({ across: 2 }));
    const { schema, sql, tables } = await testSchema();
    await sql("CREATE TABLE map AS SELECT 7 AS old");
    const before = contents();
    const url = await proxyUntil(trigger, (client) => (fate === "cut" ? client.destroy() : job.child.kill(fate)));
    const job = landvec(
      "vectorize",
      "map.tif",
      "-o",
      "map.gpkg",
      "--postgis",
      url,
      "--table",
      `${schema}.map`,
      "--overwrite",
    );
    if (fate === "cut") expectFailure(await job, 1, "was lost", "No table was changed");
    else expectFailure(await job, 130, "interrupted");
    expect([await sql("SELECT * FROM map"), await tables(), contents()]).toEqual([[[7]], ["map"], before]);
  });

  test("simplify reads one table and writes another, but never its input", async () => {
    const { landvec } = mapPlace();
    const { schema, sql } = await testSchema();
    await sql("CREATE TABLE roads (gid int PRIMARY KEY, name text, way geometry(LineString, 32720))");
    await sql("INSERT INTO roads VALUES (7, 'BR-364', 'LINESTRING(500000 9000000, 500100 9000001, 500200 9000000)')");
    const job = (url) =>
      landvec(
        "simplify",
        POSTGIS,
        "--table",
        `${schema}.roads`,
        "--tolerance",
        "5m",
        "--method",
        "douglas-peucker",
        "--postgis",
        url,
        "--overwrite",
      );
    expectFailure(await job(POSTGIS), 2, "is the input");
    expect(await job(`${POSTGIS}?table=${schema}.simple`)).toMatchObject({ code: 0 });
    expect(await sql("SELECT gid::int, name, ST_AsEWKT(geom) FROM simple")).toEqual([
      [7, "BR-364", "SRID=32720;LINESTRING(500000 9000000,500200 9000000)"],
    ]);
  });

  test("PGPASSWORD and sslmode are obeyed, and a wrong password is not repeated", async () => {
    const { start } = mapPlace();
    const { schema } = await testSchema();
    const job = (parts, PGPASSWORD = "") =>
      start(command("vectorize", "map.tif", "--postgis", changed(parts), "--table", `${schema}.map`), { PGPASSWORD });
    expectFailure(await job({ search: "sslmode=verify-full" }), 1, /self.signed certificate/);
    const wrong = await job({ password: "SECRET" });
    expectFailure(wrong, 1, "password authentication failed");
    expect(wrong.stderr).not.toContain("SECRET");
    expect(await job({ password: "", search: "sslmode=require" }, new URL(POSTGIS).password)).toMatchObject({
      code: 0,
    });
  });
});

test.each([
  "--output=PG:host=PLACE password=SECRET",
  "--postgs=postgresql://user:SECRET@PLACE/maps",
  "--output=postgresql://user:SECRET@PLACE/maps",
])("%s is refused before any connection, without the password", async (argument) => {
  let connections = 0;
  const port = await listen((client) => {
    connections++;
    client.destroy();
  });
  const refusal = await mapPlace().landvec("vectorize", "map.tif", argument.replaceAll("PLACE", `127.0.0.1:${port}`));
  expectFailure(refusal, 2);
  expect([refusal.stderr.includes("SECRET"), connections]).toEqual([false, 0]);
});
