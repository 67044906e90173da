// The kernel holds one draft at a time, so nothing is freed until everything is.

let used: u64 = 0;

export function freeAll(): void {
  used = __heap_base;
}

/** Zeroed bytes. */
export function allocate(bytes: u64): usize {
  const start = (used + 63) & ~63;
  const touched = (memory.size() as u64) << 16;
  used = start + bytes;
  if (used > touched && (used >= 1 << 32 || memory.grow((((used - touched) >> 16) + 1) as i32) < 0)) outOfMemory();
  if (start < touched) memory.fill(start as usize, 0, (min(used, touched) - start) as usize);
  return start as usize;
}

/** An array of numbers or of references. It has no header, and so no `length`. */
export function array<T>(length: i32): StaticArray<T> {
  return changetype<StaticArray<T>>(allocate((length as u64) * sizeof<T>()));
}

/** Records side by side. */
@unmanaged
export class Table<T> {
  @inline
  at(index: i32): T {
    return changetype<T>(changetype<usize>(this) + index * offsetof<T>());
  }
}

export function table<T>(length: i32): Table<T> {
  return changetype<Table<T>>(allocate((length as u64) * offsetof<T>()));
}

declare function outOfMemory(): void;
