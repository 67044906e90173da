import { Failure } from "../failure.js";
import { KERNEL_BINARY } from "./kernel-binary.js";

/** A place in the kernel's memory; 0 is none. */
type Pointer = number;

/** What kernel/index.ts exports. Booleans come back as 0 or 1. */
interface Exports {
  memory: { buffer: ArrayBuffer };
  freeAll(): void;
  reserve(bytes: number): Pointer;
  setMetric(a: number, b: number, d: number): void;
  setDensity(typical: number, fits: boolean, c0: number, c1: number, c2: number, c3: number): void;
  openMesh(arcs: number, xy: Pointer, arcStart: Pointer, origin: Pointer): void;
  openOriginal(xy: Pointer, arcStart: Pointer, origin: Pointer): void;
  openCorridor(arcStart: Pointer, anchors: Pointer): void;
  openLedger(faces: number, classes: number, ...arrays: Pointer[]): void;
  openConsistency(width: number, height: number): void;
  describeArcs(freedom: Pointer, gain: Pointer): void;
  flatten(arc: number): number;
  openCredit(classes: number, goals: Pointer, reach: number): void;
  collapseAll(reach: number): void;
  restoreArcAreas(): void;
  openBorders(pairs: number, wayOf: Pointer): Pointer;
  moveBorder(way: number, owed: number, bend: boolean, from: number, reach: number, retries: number): number;
  classGains(): Pointer;
  largestShift(): number;
  arcStarts(): Pointer;
  copyVertices(arcStart: Pointer, xy: Pointer, anchors: Pointer): void;
}

type Numbers = Uint8Array | Int32Array | Float64Array;
type SegmentArea = (x0: number, y0: number, x1: number, y1: number) => number;

export interface Kernel extends Exports {
  /** Copies an array in, and out. */
  put(array: Numbers | undefined): Pointer;
  take<T extends Numbers>(
    Type: new (buffer: ArrayBuffer, at: number, length: number) => T,
    at: Pointer,
    length: number,
  ): T;
}

// The compiler knows WebAssembly only as a part of the browser's library.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Exports };
};

let kernel: Kernel | undefined;
let hostArea: SegmentArea;

/** This thread's kernel, emptied. It asks `segmentArea` for the areas that it has no formula for. */
export function emptyKernel(segmentArea: SegmentArea): Kernel {
  kernel ??= instantiate();
  hostArea = segmentArea;
  kernel.freeAll();
  return kernel;
}

function instantiate(): Kernel {
  const text = atob(KERNEL_BINARY);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
    ledger: { segmentArea: (x0: number, y0: number, x1: number, y1: number) => hostArea(x0, y0, x1, y1) },
    memory: {
      outOfMemory() {
        throw new Failure("limit", "a tile has too many vertices to simplify in memory.\nGive a smaller --tile-size.");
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
