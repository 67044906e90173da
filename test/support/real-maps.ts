import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

const root = process.env.LANDVEC_DATA ?? resolve(import.meta.dirname, "../../../shared/data");

/** Other people's maps are not in the repository, so the tests that read them skip without them. */
export const hasRealMaps = existsSync(root);

export const realMap = (name) => join(root, name);
