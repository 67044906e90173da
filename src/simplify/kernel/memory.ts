// The kernel holds one draft at a time, so nothing is freed until everything is.

let used: u64 = 0;
let everUsed: u64 = 0;

export function freeAll(): void {
  used = __heap_base;
}

/** Zeroed bytes. */
export function allocate(bytes: u64): usize {
  const start = (used + 63) & ~63;
  used = start + bytes;
  if (used > (memory.size() as u64) << 16) grow();
  if (start < everUsed) memory.fill(start as usize, 0, (min(used, everUsed) - start) as usize);
  everUsed = max(everUsed, used);
  return start as usize;
}

/** Each growth sets off the host's garbage collector, and pages cost nothing until they are written. */
function grow(): void {
  if (used >= 1 << 32) outOfMemory();
  const pages = ((used >> 16) as i32) + 1;
  if (memory.grow(min(1 << 16, 2 * pages) - memory.size()) < 0 && memory.grow(pages - memory.size()) < 0) outOfMemory();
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
