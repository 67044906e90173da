import { Failure } from "../../failure.js";
import type { LayerSchema } from "../layer-format.js";
import type { PageFile } from "../sqlite/page-file.js";
import { createRTree } from "../sqlite/rtree.js";
import { createTable, MAX_KEY } from "../sqlite/table.js";
import { indexName, type WrittenLayer } from "./catalogue.js";
import { emptyExtent, extend, type Rows } from "./rows.js";

/** A feature table and its spatial index, on their way into the file's pages. */
export interface Layer {
  append(rows: Rows): void;
  finish(metadata?: object): WrittenLayer;
}

export function createLayer(file: PageFile, schema: LayerSchema): Layer {
  const table = createTable(file);
  const index = createRTree(file);
  const extent = emptyExtent();
  let count = 0;

  function append(rows: Rows): void {
    const { recordStart, boxes } = rows;
    const { buffer, byteOffset } = rows.records;
    const added = recordStart.length - 1;
    if (count + added > MAX_KEY) {
      throw new Failure("limit", `layer ${schema.name} has over ${MAX_KEY} polygons. Raise --min-area.`);
    }
    for (let feature = 0; feature < added; feature++) {
      const start = recordStart[feature];
      table.add(++count, new Uint8Array(buffer, byteOffset + start, recordStart[feature + 1] - start));
      if (!Number.isNaN(boxes[4 * feature])) index.add(count, boxes, 4 * feature);
    }
    extend(extent, rows.extent);
  }

  function finish(metadata?: object): WrittenLayer {
    const root = table.finish();
    return {
      schema,
      root,
      index: index.finish(indexName(schema.name)),
      count,
      extent,
      metadata: JSON.stringify(metadata),
    };
  }

  return { append, finish };
}
