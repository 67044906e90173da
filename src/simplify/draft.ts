import { type GroundPatch, runArea } from "../crs/patch.js";
import type { Preserve } from "../legend/recipe.js";
import { NO_DATA } from "../raster/runs.js";
import { arcAreas } from "../topology/areas.js";
import { arcCount, type Topology } from "../topology/topology.js";
import { Consistency } from "./consistency.js";
import { Corridor } from "./corridor.js";
import { Ledger } from "./ledger.js";
import { Edit, Mesh } from "./mesh.js";

/** A map to simplify, within a rectangle from the origin, and the promises to keep. */
export interface Brief {
  source: Topology;
  width: number;
  height: number;
  ground: GroundPatch;
  /** By face: its class, and the share of its area that it must keep. */
  klass: Int32Array;
  keep: Float64Array;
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

/** A map being simplified. It changes only through `commit`, so it keeps the promises at every step. */
export class Draft {
  readonly brief: Brief;
  readonly mesh: Mesh;
  readonly corridor: Corridor;
  readonly ledger: Ledger;
  readonly consistency: Consistency;
  /** By arc. */
  readonly freedom: Uint8Array;
  /** About the square metres in a pixel, and the pixels in the tolerance. */
  readonly pixelArea: number;
  readonly reach: number;

  constructor(brief: Brief, sketch?: Sketch) {
    const { source, ground, tolerance } = brief;
    this.brief = brief;
    this.mesh = new Mesh(sketch?.topology ?? source);
    this.corridor = new Corridor(this.mesh, source, ground.metric, tolerance, sketch?.anchors);
    this.ledger = new Ledger(this.mesh, source, brief.klass, brief.classCount, brief.keep, ground);
    this.consistency = new Consistency(this.mesh, brief.width, brief.height);
    this.pixelArea = runArea(ground, brief.height >> 1, 0, brief.width) / brief.width;
    this.reach = tolerance / Math.sqrt(ground.metric[0] * ground.metric[2]);
    this.freedom = new Uint8Array(arcCount(source));
    for (let arc = 0; arc < this.freedom.length; arc++) this.freedom[arc] = this.freedomOf(arc);
    if (!sketch) return;
    const before = arcAreas(source, ground);
    arcAreas(sketch.topology, ground).forEach((area, arc) => {
      if (area !== before[arc]) this.ledger.record(arc, area - before[arc]);
    });
  }

  /** Makes an edit that the corridor has admitted, unless it would shrink a face too far or harm the topology. */
  commit(edit: Edit): boolean {
    const { mesh, ledger, consistency } = this;
    const arc = mesh.arc[edit.first];
    const gain = ledger.gainOf(edit);
    if (Math.abs(gain) > ledger.room(arc, gain) || !mesh.hasRoomFor(edit) || !consistency.allows(edit)) return false;
    this.apply(edit, gain);
    return true;
  }

  /**
   * Lays an untouched arc on the border that closes its face, if the corridor admits that. The face has nothing
   * inside it and the border is clear of all else, so the topology is safe. The caller answers for the face's area.
   */
  flatten(arc: number): boolean {
    const { arcStart } = this.brief.source;
    const edit = this.corridor.open(new Edit(), arcStart[arc], arcStart[arc + 1] - 1).straight();
    if (!this.corridor.admits(edit)) return false;
    this.apply(edit, this.ledger.gainOf(edit));
    this.freedom[arc] = FIXED;
    return true;
  }

  toSketch(): Sketch {
    const { topology, vertices } = this.mesh.toTopology();
    return { topology, anchors: this.corridor.anchorsOf(topology, vertices) };
  }

  private apply(edit: Edit, gain: number): void {
    this.consistency.forget(edit);
    this.mesh.apply(edit);
    this.corridor.record(edit);
    this.consistency.record(edit);
    this.ledger.record(this.mesh.arc[edit.first], gain);
  }

  private liesOnBorder(arc: number): boolean {
    const { xy, head, next } = this.mesh;
    const x = (xy[2 * head[arc]] + xy[2 * next[head[arc]]]) / 2;
    const y = (xy[2 * head[arc] + 1] + xy[2 * next[head[arc]] + 1]) / 2;
    return x === 0 || y === 0 || x === this.brief.width || y === this.brief.height;
  }

  private freedomOf(arc: number): number {
    const { preserve, keepOutline } = this.brief;
    const left = this.ledger.klass[2 * arc];
    const right = this.ledger.klass[2 * arc + 1];
    // One class is on both sides of a grid line that cuts a patch.
    if (left === right || this.liesOnBorder(arc)) return FIXED;
    if (left === NO_DATA || right === NO_DATA) return keepOutline ? FIXED : HOLDS_AREA;
    return preserve === "polygon" ? HOLDS_AREA : TRADES_AREA;
  }
}
