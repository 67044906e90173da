import { type GroundPatch, segmentArea } from "../crs/patch.js";
import { NO_DATA } from "../raster/runs.js";
import { faceAreas } from "../topology/areas.js";
import { arcCount, NONE, type Topology } from "../topology/topology.js";
import type { Edit, Mesh } from "./mesh.js";

/** A face that shrank below this share of its pixels would misstate them, however large the min area's slack. */
const LEAST_SHARE = 0.75;

/** The share of its area that a face must keep. One that is already under the min area is an exception to it. */
export function shareToKeep(area: number, minArea: number): number {
  // The last factor leaves room for rounding to a face of exactly the min area.
  return area < minArea ? LEAST_SHARE : Math.max(LEAST_SHARE, (minArea / area) * (1 - 1e-7));
}

/** What a patch can lose on top of all that `shareToKeep` lets its faces lose. */
export function spareArea(area: number, minArea: number): number {
  return Math.max(0, Math.min(area / 10, LEAST_SHARE * area - minArea));
}

/** The area that edits move from face to face and from class to class, in square metres. */
export class Ledger {
  /** By arc: what its left face has gained from its right. */
  readonly arcGain: Float64Array;
  /** By class: what it has gained over the original. */
  readonly classGain: Float64Array;
  /** By face: its original area. */
  readonly area: Float64Array;
  /** By half-arc: the class on its left. */
  readonly klass: Int32Array;
  /** By face: what it may still lose. */
  private readonly slack: Float64Array;
  private readonly face: Int32Array;
  private readonly mesh: Mesh;
  private readonly ground: GroundPatch;

  /** Each face must keep the share `keep` of its original area. */
  constructor(
    mesh: Mesh,
    source: Topology,
    faceClass: Int32Array,
    classCount: number,
    keep: Float64Array,
    ground: GroundPatch,
  ) {
    this.mesh = mesh;
    this.ground = ground;
    this.face = source.face;
    this.klass = source.face.map((face) => (face === NONE ? NO_DATA : faceClass[face]));
    this.area = faceAreas(source, ground);
    this.slack = this.area.map((area, face) => area * (1 - keep[face]));
    this.arcGain = new Float64Array(arcCount(source));
    this.classGain = new Float64Array(classCount);
  }

  /** What an edit gives the face on the left of its arc. */
  gainOf({ first, last, bent, x, y }: Edit): number {
    const { ground } = this;
    const { xy, next } = this.mesh;
    const ax = xy[2 * first];
    const ay = xy[2 * first + 1];
    const dx = xy[2 * last];
    const dy = xy[2 * last + 1];
    let gain = bent
      ? segmentArea(ground, ax, ay, x, y) + segmentArea(ground, x, y, dx, dy)
      : segmentArea(ground, ax, ay, dx, dy);
    for (let from = first; from !== last; from = next[from]) {
      gain -= segmentArea(ground, xy[2 * from], xy[2 * from + 1], xy[2 * next[from]], xy[2 * next[from] + 1]);
    }
    return gain;
  }

  /** The most that an arc's left face can gain if `gain` is positive, or else lose. */
  room(arc: number, gain: number): number {
    return this.slack[this.face[gain > 0 ? 2 * arc + 1 : 2 * arc]];
  }

  /** The area of the smaller face beside an arc. */
  smallerSide(arc: number): number {
    return Math.min(this.area[this.face[2 * arc]], this.area[this.face[2 * arc + 1]]);
  }

  record(arc: number, gain: number): void {
    this.arcGain[arc] += gain;
    this.credit(2 * arc, gain);
    this.credit(2 * arc + 1, -gain);
  }

  private credit(half: number, gain: number): void {
    this.slack[this.face[half]] += gain;
    if (this.klass[half] !== NO_DATA) this.classGain[this.klass[half]] += gain;
  }
}
