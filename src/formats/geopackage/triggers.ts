import { identifier, literal } from "../sqlite/sql.js";
import type { TableColumns } from "./columns.js";

/** These keep the index and the feature count right when a GIS edits the layer. It supplies the ST_ functions. */
export function triggers(layer: string, index: string, columns: TableColumns): string {
  const fid = identifier(columns.key);
  const geom = identifier(columns.geometry);
  const present = `(NEW.${geom} NOT NULL AND NOT ST_IsEmpty(NEW.${geom}))`;
  const absent = `(NEW.${geom} IS NULL OR ST_IsEmpty(NEW.${geom}))`;
  const box = `ST_MinX(NEW.${geom}), ST_MaxX(NEW.${geom}), ST_MinY(NEW.${geom}), ST_MaxY(NEW.${geom})`;
  const enter = `INSERT OR REPLACE INTO ${identifier(index)} VALUES (NEW.${fid}, ${box});`;
  const remove = (ids: string) => `DELETE FROM ${identifier(index)} WHERE id IN (${ids});`;
  const recount = (change: string) =>
    `UPDATE gpkg_ogr_contents SET feature_count = feature_count ${change} WHERE lower(table_name) = lower(${literal(layer)});`;
  return [
    [`${index}_insert`, "INSERT", present, enter],
    [`${index}_update1`, `UPDATE OF ${geom}`, `OLD.${fid} = NEW.${fid} AND ${present}`, enter],
    [`${index}_update2`, `UPDATE OF ${geom}`, `OLD.${fid} = NEW.${fid} AND ${absent}`, remove(`OLD.${fid}`)],
    [`${index}_update3`, "UPDATE", `OLD.${fid} != NEW.${fid} AND ${present}`, `${remove(`OLD.${fid}`)} ${enter}`],
    [`${index}_update4`, "UPDATE", `OLD.${fid} != NEW.${fid} AND ${absent}`, remove(`OLD.${fid}, NEW.${fid}`)],
    [`${index}_delete`, "DELETE", `OLD.${geom} NOT NULL`, remove(`OLD.${fid}`)],
    [`trigger_insert_feature_count_${layer}`, "INSERT", "", recount("+ 1")],
    [`trigger_delete_feature_count_${layer}`, "DELETE", "", recount("- 1")],
  ]
    .map(
      ([name, event, condition, action]) =>
        `CREATE TRIGGER ${identifier(name)} AFTER ${event} ON ${identifier(layer)} ` +
        `${condition && `WHEN ${condition} `}BEGIN ${action} END;`,
    )
    .join("\n");
}
