import { join } from "node:path";
import { expect, test } from "vitest";
import { testFolder } from "../support/folder.js";
import { EVERY_FIELD, HOSTILE, KINDS, layerOf, readByHyparquet, writeTo } from "./sample-layers.js";

async function roundTrip(layer) {
  const path = join(testFolder(), "map.parquet");
  return { ...(await writeTo(path, layer)), ...(await readByHyparquet(path)) };
}

test("every type of geometry has its box, and M values are left out with a warning", async () => {
  const { rows, geo, warnings } = await roundTrip(layerOf([...KINDS, null], [], { measured: true }));
  expect(rows.map(({ geometry }) => geometry?.type ?? null)).toEqual([...KINDS, null]);
  expect(rows[1]).toEqual({
    geometry: {
      type: "LineString",
      coordinates: [
        [0, 0],
        [3, 4],
        [5, 4],
      ],
    },
    bbox: { xmin: 0, ymin: 0, xmax: 5, ymax: 4 },
  });
  expect(rows[6].bbox ?? null).toBe(null);
  expect(geo).toMatchObject({
    version: "1.1.0",
    columns: { geometry: { crs: null, geometry_types: KINDS, bbox: [0, 0, 29, 9] } },
  });
  expect(warnings).toEqual([expect.stringContaining("no M values")]);
});

test("every type of field keeps its values", async () => {
  const { rows } = await roundTrip(layerOf(["Point", "Point", "Point"], EVERY_FIELD));
  expect(rows.map((row) => EVERY_FIELD.map(({ name }) => row[name]))).toEqual([
    [
      -5n,
      -7,
      0.1 + 0.2,
      true,
      HOSTILE[1],
      new Date("1969-12-31"),
      new Date("2020-01-02T03:04:05.678Z"),
      { a: [1] },
      Uint8Array.of(0, 255),
      -9007199254740993n,
    ],
    Array(10).fill(null),
    [
      2n ** 53n - 1n,
      9999,
      -1.2345678901234568e-300,
      false,
      HOSTILE[2],
      new Date("2024-02-29"),
      new Date("2000-01-01T02:00Z"),
      [],
      Uint8Array.of(0x5c),
      2n ** 63n - 1n,
    ],
  ]);
});

test("fields named like our columns keep their names, and an impossible date is refused", async () => {
  const table = ["geometry", "bbox"].map((name) => ({ name, type: "real", values: [1] }));
  const { rows, geo } = await roundTrip(layerOf(["Point"], table));
  expect(rows[0]).toMatchObject({ geometry: 1, bbox: 1, geometry_2: { type: "Point" } });
  expect(geo.columns[geo.primary_column].covering.bbox.xmin).toEqual(["bbox_2", "xmin"]);
  await expect(roundTrip(layerOf(["Point"], [{ name: "day", type: "date", values: ["2023-02-29"] }]))).rejects.toThrow(
    /"day" holds "2023-02-29"/,
  );
  expect((await roundTrip(layerOf([]))).rows).toEqual([]);
});

test("batches are joined into compressed row groups, whose statistics are true", async () => {
  const count = 108_000;
  const point = layerOf(["Point"], [{ name: "n", type: "integer", values: [0] }]);
  const starts = Uint32Array.from({ length: count + 1 }, (_, n) => n);
  const xy = Float64Array.from({ length: 2 * count }, (_, i) => (i >> 1) % 99);
  const features = {
    xy,
    ringStart: starts,
    partStart: starts,
    featureStart: starts,
    columns: [Float64Array.from(starts.subarray(0, count))],
  };
  const { rows, metadata } = await roundTrip({ ...point, features });
  expect(rows.every((row, n) => row.n === BigInt(n) && row.bbox.xmin === row.geometry.coordinates[0])).toBe(true);
  expect(metadata.row_groups).toHaveLength(2);
  let first = 0n;
  for (const { columns, num_rows, total_byte_size, total_compressed_size } of metadata.row_groups) {
    expect(columns[0].meta_data.statistics).toMatchObject({
      min_value: first,
      max_value: first + num_rows - 1n,
      null_count: 0n,
    });
    expect(total_compressed_size).toBeLessThan(total_byte_size / 2n);
    first += num_rows;
  }
  expect(first).toBe(BigInt(count));
});
