// What a polygon covers, however invalid: a ring encloses all that it winds round, either way; a part is its shell less
// its holes; a feature is the union of its parts. A hole that lies nowhere in its shell was filed under the wrong one,
// or is a shell itself: it cuts the feature where that has area, and adds to it elsewhere.
import { Failure } from "../failure.js";
import { IntList } from "../geometry/lists.js";
import { type Arrangement, sidesOf, tour } from "./arrangement.js";
import type { Outlines } from "./outlines.js";

/** For each cell, a path of each feature that covers it: `paths[first[cell]]` and the next, `count[cell]` in all. */
export interface Cover {
  first: Int32Array;
  count: Int32Array;
  paths: Int32Array;
}

/** Polygons times the cells that each covers, which can be the cube of their number. */
const MOST_CLAIMS = 2e7;

export function coverOf(map: Arrangement, outlines: Outlines, isStray = strayHoles(map, outlines)): Cover {
  const { rank, shell } = outlines;
  const isInside = new Uint8Array(rank.length);
  const holesAround = new Int32Array(rank.length);
  /** The parts and the stray holes that the tour is in. */
  const current = new Set<number>();
  const cross = winder(map, rank.length, (path, inside) => {
    isInside[path] = +inside;
    const part = isStray[path] ? path : shell[path];
    if (part !== path) holesAround[part] += inside ? 1 : -1;
    if (isInside[part] && holesAround[part] === 0) current.add(part);
    else current.delete(part);
  });
  const first = new Int32Array(map.cellCount);
  const count = new Int32Array(map.cellCount);
  const paths = new IntList(map.cellCount);
  /** By rank: 1 if in a part, 2 if in a stray hole, 3 if in both. */
  const state = new Uint8Array(outlines.features.length);
  let claims = 0;
  tour(map, cross, (cell) => {
    first[cell] = paths.length;
    for (const path of current) state[rank[path]] |= 1 + isStray[path];
    for (const path of current) {
      if (state[rank[path]] % 3 !== 0) paths.push(path);
      state[rank[path]] = 0;
    }
    count[cell] = paths.length - first[cell];
    claims += current.size - 2;
    if (claims > MOST_CLAIMS) throw new Failure("limit", "has polygons stacked in more than 20 million pieces");
  });
  return { first, count, paths: paths.view() };
}

function strayHoles(map: Arrangement, { shell }: Outlines): Uint8Array {
  const isStray = Uint8Array.from(shell, (own, path) => +(own !== path));
  if (!isStray.includes(1)) return isStray;
  const isInside = new Uint8Array(shell.length);
  const cross = winder(map, shell.length, (path, inside) => {
    isInside[path] = +inside;
  });
  tour(map, cross, (cell) => {
    for (const half of sidesOf(map, cell)) {
      for (let i = map.firstUser[half & ~1]; i < map.firstUser[(half & ~1) + 2]; i++) {
        if (isInside[map.users[i]] && isInside[shell[map.users[i]]]) isStray[map.users[i]] = 0;
      }
    }
  });
  return isStray;
}

/** Keeps each path's winding number during a tour, and tells when it leaves or reaches zero. */
export function winder(
  { firstUser, users }: Arrangement,
  pathCount: number,
  pass: (path: number, inside: boolean) => void,
) {
  const winding = new Int32Array(pathCount);
  const wind = (half: number, turns: number): void => {
    for (let i = firstUser[half]; i < firstUser[half + 1]; i++) {
      const path = users[i];
      winding[path] += turns;
      if (winding[path] === 0 || winding[path] === turns) pass(path, winding[path] !== 0);
    }
  };
  return (half: number): void => {
    wind(half, 1);
    wind(half ^ 1, -1);
  };
}
