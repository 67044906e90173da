/** Two tiles may round the point where a line passes between them to cells side by side. */
const NEAR = [0, -1, 1].flatMap((x) => [0, -1, 1].map((y) => [x, y]));
/** Above the cells across any tile. */
const STRIDE = 2 ** 14;

/** Rounds the pieces of a feature's lines to whole cells, joins those that follow each other, and drops what collapses. */
export function snapLines(paths: number[][]): number[][] {
  const pieces = paths.map(rounded).filter((line) => line.length > 2);
  if (pieces.length < 2) return pieces;
  const starting = new Map(pieces.map((line) => [line[0] * STRIDE + line[1], line]));
  const following = new Map<number[], number[]>();
  for (const line of pieces) {
    const end = line[line.length - 2] * STRIDE + line[line.length - 1];
    const key = NEAR.map(([x, y]) => end + x * STRIDE + y).find((near) => (starting.get(near) ?? line) !== line);
    const next = key === undefined ? undefined : starting.get(key);
    if (key === undefined || !next) continue;
    starting.delete(key);
    following.set(line, next);
  }
  const followers = new Set(following.values());
  const left = new Set(pieces);
  // A closed line has no first piece, and may start at any.
  return [...pieces.filter((line) => !followers.has(line)), ...followers].flatMap((first) => {
    const chain: number[][] = [];
    for (let line: number[] | undefined = first; line && left.delete(line); line = following.get(line))
      chain.push(line);
    return chain.length > 0 ? [rounded(chain.flat())] : [];
  });
}

function rounded(path: number[]): number[] {
  const line: number[] = [];
  for (let i = 0; i < path.length; i += 2) {
    const [x, y] = [Math.round(path[i]), Math.round(path[i + 1])];
    if (x !== line.at(-2) || y !== line.at(-1)) line.push(x, y);
  }
  return line;
}
