import { type GroundPatch, runArea, segmentArea } from "../crs/patch.js";
import type { Preserve } from "../legend/recipe.js";
import { NO_DATA } from "../raster/runs.js";
import { arcAreas } from "../topology/areas.js";
import { arcCount, NONE, type Topology } from "../topology/topology.js";
import { emptyKernel, type Kernel } from "./kernel.js";

/** A map to simplify, within a rectangle from the origin, and the promises to keep. */
export interface Brief {
  source: Topology;
  width: number;
  height: number;
  ground: GroundPatch;
  /** By face: its class, its area, and the share of that which it must keep. */
  klass: Int32Array;
  area: Float64Array;
  keep: Float64Array;
  /** By face: how many vertices may be added to it. */
  vertexRoom?: Int32Array;
  classCount: number;
  /** Metres. */
  tolerance: number;
  preserve: Preserve;
  keepOutline: boolean;
}

/** A simplified map as plain data. With its brief, it can be taken up again. */
export interface Sketch {
  topology: Topology;
  anchors: Float64Array;
}

/** What an arc may do: nothing; change shape but not area; or move area from one side to the other too. */
export const FIXED = 0;
export const HOLDS_AREA = 1;
export const TRADES_AREA = 2;

/** Coordinates are rounded when they go to the CRS, and that must not carry a boundary past the tolerance. */
const MARGIN = 1 - 1e-6;

/**
 * A map being simplified, which keeps the promises at every step. It lives in the kernel's memory, so it is good
 * only until this thread makes the next.
 */
export class Draft {
  readonly brief: Brief;
  readonly kernel: Kernel;
  /** By arc. */
  readonly freedom: Uint8Array;
  /** About the pixels in the tolerance. */
  readonly reach: number;

  constructor(brief: Brief, sketch?: Sketch) {
    const { source, ground, width, height } = brief;
    const kernel = emptyKernel((x0, y0, x1, y1) => segmentArea(ground, x0, y0, x1, y1));
    const { put } = kernel;
    const shape = sketch?.topology ?? source;
    this.brief = brief;
    this.kernel = kernel;
    this.reach = brief.tolerance / Math.sqrt(ground.metric[0] * ground.metric[2]);
    this.freedom = freedomsOf(brief, shape);

    const [a, b, d] = ground.metric.map((term) => term / (brief.tolerance * MARGIN));
    const [c0, c1, c2, c3] = ground.cubic ?? [ground.uniform, 0, 0, 0];
    kernel.setMetric(a, b, d);
    kernel.setDensity(runArea(ground, height >> 1, 0, width) / width, !ground.series, c0, c1, c2, c3);
    const [xy, arcStart, origin] = [shape.xy, shape.arcStart, shape.origin].map(put);
    kernel.openMesh(arcCount(source), xy, arcStart, origin);
    kernel.openOriginal(sketch ? put(source.xy) : xy, sketch ? put(source.arcStart) : arcStart, origin);
    kernel.openCorridor(arcStart, put(sketch?.anchors));
    const sides = [source.face, brief.klass, brief.area, brief.keep, brief.vertexRoom];
    kernel.openLedger(source.faceCount, brief.classCount, ...sides.map(put));
    kernel.describeArcs(put(this.freedom), put(sketch && arcGains(source, shape, ground)));
    kernel.openConsistency(width, height);
  }

  /**
   * Lays an untouched arc on the border that closes its face, if the corridor admits that. The face has nothing
   * inside it and the border is clear of all else, so the topology is safe. The caller answers for the face's area.
   */
  flatten(arc: number): boolean {
    if (!this.kernel.flatten(arc)) return false;
    this.freedom[arc] = FIXED;
    return true;
  }

  /** `goal` is the gain that each class should end with, where balancing is to follow. */
  simplify(goal?: Float64Array): void {
    const { kernel, reach } = this;
    kernel.openCredit(this.brief.classCount, kernel.put(goal), reach);
    kernel.collapseAll(reach);
    kernel.restoreArcAreas();
  }

  /** By class: the square metres that it has gained over the original. */
  classGains(): Float64Array {
    return this.kernel.take(Float64Array, this.kernel.classGains(), this.brief.classCount);
  }

  /** No boundary has moved more metres than this. */
  largestShift(): number {
    return this.kernel.largestShift() * this.brief.tolerance * MARGIN;
  }

  toSketch(): Sketch {
    const { kernel } = this;
    const starts = kernel.arcStarts();
    const arcStart = kernel.take(Int32Array, starts, this.freedom.length + 1);
    const count = arcStart[this.freedom.length];
    const xy = kernel.reserve(16 * count);
    const anchors = kernel.reserve(8 * count);
    kernel.copyVertices(starts, xy, anchors);
    const { origin, face, nodeCount, faceCount } = this.brief.source;
    return {
      topology: { xy: kernel.take(Float64Array, xy, 2 * count), arcStart, origin, face, nodeCount, faceCount },
      anchors: kernel.take(Float64Array, anchors, count),
    };
  }
}

function arcGains(source: Topology, shape: Topology, ground: GroundPatch): Float64Array {
  const before = arcAreas(source, ground);
  const gains = arcAreas(shape, ground);
  for (let arc = 0; arc < gains.length; arc++) gains[arc] -= before[arc];
  return gains;
}

function freedomsOf({ klass, width, height, preserve, keepOutline }: Brief, shape: Topology): Uint8Array {
  const { xy, arcStart, face } = shape;
  const freedom = new Uint8Array(arcCount(shape));
  const alongOutline = keepOutline ? FIXED : HOLDS_AREA;
  const betweenClasses = preserve === "polygon" ? HOLDS_AREA : TRADES_AREA;
  for (let arc = 0; arc < freedom.length; arc++) {
    if (face[2 * arc] === NONE || face[2 * arc + 1] === NONE) continue;
    const left = klass[face[2 * arc]];
    const right = klass[face[2 * arc + 1]];
    const x = (xy[2 * arcStart[arc]] + xy[2 * arcStart[arc] + 2]) / 2;
    const y = (xy[2 * arcStart[arc] + 1] + xy[2 * arcStart[arc] + 3]) / 2;
    // One class is on both sides of a grid line that cuts a patch, and a flattened notch lies on the border.
    if (left === right || x === 0 || y === 0 || x === width || y === height) continue;
    freedom[arc] = left === NO_DATA || right === NO_DATA ? alongOutline : betweenClasses;
  }
  return freedom;
}
