import type { Dataset, FaultReport, LayerEntry, Picked, Shapes } from "../protocol.js";

export type Tile = [z: number, x: number, y: number];

const GONE = "The server does not answer. If landvec view has ended, start it again on the same port.";
const KEPT_TILES = 128;

/** Fails with a sentence for the user. */
async function ask<Answer>(path: string, read: (response: Response) => Promise<Answer>): Promise<Answer> {
  const gone = () => Promise.reject(new Error(GONE));
  const response = await fetch(path).catch(gone);
  if (response.ok) return read(response).catch(gone);
  throw new Error(`The server refused a request (${response.status}). ${await response.text().catch(gone)}`);
}

const json = <Answer>(path: string) => ask<Answer>(path, (response) => response.json());
const idOf = (entry: { id: string }) => encodeURIComponent(entry.id);

export const fetchDataset = () => json<Dataset>("api/dataset");

export const fetchFaults = (layer: LayerEntry) => json<FaultReport>(`api/faults/${idOf(layer)}`);

export function fetchFeature(layer: LayerEntry, x: number, y: number, reach: number): Promise<Picked | null> {
  return json(`api/feature/${idOf(layer)}?${new URLSearchParams({ x: `${x}`, y: `${y}`, reach: `${reach}` })}`);
}

export async function fetchImage(
  kind: "picture" | "pixels" | "relabelled",
  entry: { id: string },
  tile: Tile,
  hide: number[],
): Promise<ImageBitmap> {
  const path = `${kind}/${idOf(entry)}/${tile.join("/")}.png${hide.length > 0 ? `?hide=${hide}` : ""}`;
  return createImageBitmap(await ask(path, (response) => response.blob()));
}

const recent = new Map<string, Promise<Shapes>>();

/** The latest tiles are kept, so that a filter, a toggle or a highlight only draws them again. */
export function fetchShapes(layer: LayerEntry, tile: Tile, vertices: boolean): Promise<Shapes> {
  const plain = `shapes/${idOf(layer)}/${tile.join("/")}`;
  const full = `${plain}?vertices=1`;
  const path = vertices || recent.has(full) ? full : plain;
  const shapes = recent.get(path) ?? json<Shapes>(path);
  recent.delete(path);
  recent.set(path, shapes);
  shapes.catch(() => recent.delete(path));
  for (const oldest of recent.keys()) if (recent.size > KEPT_TILES) recent.delete(oldest);
  return shapes;
}
