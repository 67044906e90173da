import { addTo } from "../../geometry/lists.js";
import { renamingWarnings } from "../fit-names.js";
import type { LayerSchema, LayerWriter } from "../layer-format.js";
import { type Address, serverOf, urlOf } from "./address.js";
import { NAME_BYTES, quoted, spelled, sqlName, type TableName } from "./names.js";
import { COPY_HEADER, COPY_TRAILER, type Rows } from "./rows.js";
import { openSession, type Session } from "./session.js";
import { completeDraft, createDraft, type Draft, putInPlace, vet } from "./tables.js";

/** Loads layers in one transaction. No table changes before `commit`. */
export interface DatabaseWriter extends LayerWriter {
  /** Each table, as an input names it. */
  urls: string[];
  commit(): Promise<void>;
}

/** Refuses at once what would fail later, and holds no connection until the first layer begins. `wanted` is by layer. */
export async function openDatabase(
  address: Address,
  wanted: TableName[],
  overwrite: boolean,
  signal?: AbortSignal,
): Promise<DatabaseWriter> {
  const tables: Required<TableName>[] = [];
  const trial = await openSession(address, "output", signal);
  try {
    for (const table of wanted) tables.push(await vet(table, overwrite, trial, serverOf(address)));
  } finally {
    trial.close();
  }

  const warnings: string[] = [];
  const drafts: Draft[] = [];
  let session: Session;
  let layer: { schema: LayerSchema; draft: Draft; copy: ReturnType<Session["copy"]>; zones: Float64Array };
  return {
    warnings,
    urls: tables.map((table) => urlOf({ ...address, table: spelled(table) })),
    async begin(schema) {
      session ??= await openSession(address, "output", signal);
      const draft = await createDraft(schema, tables[drafts.length].schema, session);
      drafts.push(draft);
      const reason = `PostgreSQL reserves some column names, and cuts others at ${NAME_BYTES} bytes`;
      warnings.push(
        ...renamingWarnings(
          schema.name,
          schema.fields.map((field) => field.name),
          draft.names,
          reason,
        ),
      );
      const columns = [...draft.names, draft.geometry].map(quoted).join(", ");
      const copy = session.copy(`COPY ${sqlName(draft.table)} (${columns}) FROM STDIN (FORMAT binary)`);
      layer = { schema, draft, copy, zones: new Float64Array(schema.fields.length) };
      await copy.write(COPY_HEADER);
    },
    async append(chunk) {
      const { rows, zones } = chunk as Rows;
      addTo(layer.zones, zones);
      if (rows.length > 0) await layer.copy.write(rows);
    },
    async end(metadata) {
      const { schema, draft, copy, zones } = layer;
      await copy.write(COPY_TRAILER);
      await copy.end();
      const localTimes = draft.names.filter((_, i) => schema.fields[i].type === "datetime" && zones[i] === 0);
      await completeDraft(draft, localTimes, metadata, session);
    },
    async close() {},
    async commit() {
      for (const [i, draft] of drafts.entries()) await putInPlace(draft.table, tables[i], overwrite, session);
      await session?.commit();
      session?.close();
    },
    abandon: () => session?.close(),
  };
}
