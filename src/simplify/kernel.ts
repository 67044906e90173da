import { Failure } from "../failure.js";
import { instantiate, type Memory } from "../geometry/wasm.js";
import { KERNEL_BINARY } from "./kernel-binary.js";

/** A place in the kernel's memory; 0 is none. */
type Pointer = number;

/** What kernel/index.ts exports. Booleans come back as 0 or 1. */
interface Exports {
  memory: Memory;
  freeAll(): void;
  reserve(bytes: number): Pointer;
  openMesh(arcs: number, more: number, xy: Pointer, arcStart: Pointer, origin: Pointer): void;
  setFreedoms(freedom: Pointer): void;
  describeArcs(...arrays: Pointer[]): void;
  openOriginal(xy: Pointer, arcStart: Pointer, origin: Pointer): void;
  openCorridor(arcStart: Pointer, anchors: Pointer): void;
  setDensity(typical: number, fits: boolean, c0: number, c1: number, c2: number, c3: number): void;
  openLedger(faces: number, classes: number, ...arrays: Pointer[]): void;
  recordGains(gain: Pointer): void;
  openConsistency(width: number, height: number, clearance: number, isolated: boolean): void;
  openControlPoints(count: number, xy: Pointer, width: number, height: number, clearance: number): void;
  openCredit(classes: number, goals: Pointer, reach: number): void;
  setAngles(corner: number, wedge: number): void;
  setLimits(left: number, top: number, right: number, bottom: number): void;
  setSpacing(length: number): void;
  setRadius(length: number): void;
  setQuota(vertices: number): void;
  quotaLeft(): number;
  keepRanks(into: Pointer): void;

  freezeContacts(): void;
  flatten(arc: number): number;
  openEqualArea(): void;
  collapseAll(firstPrice: number): void;
  restoreArcAreas(): void;
  douglasPeucker(): void;
  openVisvalingam(): void;
  visvalingam(wholeMap: boolean): void;
  gridGen(): void;
  takeShortcuts(): number;
  openBorders(pairs: number, wayOf: Pointer): Pointer;
  moveBorder(way: number, owed: number, bend: boolean, from: number, reach: number, retries: number): number;

  classGains(): Pointer;
  largestShift(): number;
  arcStarts(): Pointer;
  copyVertices(arcStart: Pointer, xy: Pointer, anchors: Pointer): void;
}

type Numbers = Uint8Array | Int32Array | Float64Array;

/** What the kernel calls. */
interface Host {
  /** For the areas that it has no formula for. */
  segmentArea(x0: number, y0: number, x1: number, y1: number): number;
  onContact(segment: number, other: number): void;
}

export interface Kernel extends Exports {
  /** Copies an array in, and out. */
  put(array: Numbers | undefined): Pointer;
  take<T extends Numbers>(
    Type: new (buffer: ArrayBuffer, at: number, length: number) => T,
    at: Pointer,
    length: number,
  ): T;
}

let kernel: Kernel | undefined;
let host: Host;

/** This thread's kernel, emptied. */
export function emptyKernel(caller: Host): Kernel {
  kernel ??= start();
  host = caller;
  kernel.freeAll();
  return kernel;
}

function start(): Kernel {
  const exports = instantiate<Exports>(KERNEL_BINARY, {
    ledger: { segmentArea: (x0: number, y0: number, x1: number, y1: number) => host.segmentArea(x0, y0, x1, y1) },
    contacts: { onContact: (segment: number, other: number) => host.onContact(segment, other) },
    memory: {
      outOfMemory() {
        throw new Failure(
          "limit",
          "there are too many vertices to simplify at once (the limit is about 20 million, shared ones counted once).\n" +
            "Give a raster a smaller --tile-size, and simplify a vector map in parts with --keep-outline.",
        );
      },
    },
  });
  // Pointers past 2 GB come back as negative numbers.
  return {
    ...exports,
    put(array) {
      if (!array) return 0;
      const at = exports.reserve(array.byteLength) >>> 0;
      new Uint8Array(exports.memory.buffer).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), at);
      return at;
    },
    take: (Type, at, length) => new Type(exports.memory.buffer, at >>> 0, length).slice() as InstanceType<typeof Type>,
  };
}
