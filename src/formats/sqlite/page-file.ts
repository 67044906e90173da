import { closeSync, openSync, writeSync } from "node:fs";

export const PAGE_SIZE = 4096;
export const TABLE_LEAF = 13;
export const TABLE_INTERIOR = 5;

/** SQLite takes its file locks on the bytes at 1 GiB, so that page never holds data. */
const LOCK_PAGE = 2 ** 30 / PAGE_SIZE + 1;
/** Small enough to stay in the processor's cache until the kernel copies it. */
const BUFFERED_PAGES = 128;

/** A new SQLite database, written front to back. Its schema is empty until SQLite itself fills it in. */
export interface PageFile {
  /** Appends a page and returns its number. */
  add(page: Uint8Array): number;
  /** Appends a chain of overflow pages and returns the number of the first. */
  addOverflow(bytes: Uint8Array): number;
  flush(): void;
  /** Drops what was not flushed. May be called twice. */
  close(): void;
}

export function createPageFile(path: string): PageFile {
  let descriptor = openSync(path, "w");
  const buffer = Buffer.alloc(BUFFERED_PAGES * PAGE_SIZE);
  let used = 0;
  let pages = 0;

  function flush(): void {
    for (let written = 0; written < used; ) written += writeSync(descriptor, buffer, written, used - written);
    used = 0;
  }

  /** Returns the next page's place in the buffer. */
  function allocate(): number {
    if (used === buffer.length) flush();
    const at = used;
    used += PAGE_SIZE;
    if (++pages !== LOCK_PAGE) return at;
    buffer.fill(0, at, used);
    return allocate();
  }

  function add(page: Uint8Array): number {
    buffer.set(page, allocate());
    return pages;
  }

  function addOverflow(bytes: Uint8Array): number {
    const first = pageAfter(pages);
    for (let start = 0; start < bytes.length; start += PAGE_SIZE - 4) {
      const end = Math.min(start + PAGE_SIZE - 4, bytes.length);
      const at = allocate();
      buffer.writeUInt32BE(end < bytes.length ? pageAfter(pages) : 0, at);
      buffer.set(bytes.subarray(start, end), at + 4);
      if (end === bytes.length) buffer.fill(0, at + 4 + end - start, used);
    }
    return first;
  }

  function close(): void {
    const open = descriptor;
    descriptor = -1;
    if (open >= 0) closeSync(open);
  }

  add(firstPage());
  return { add, addOverflow, flush, close };
}

function pageAfter(page: number): number {
  return page + 1 === LOCK_PAGE ? page + 2 : page + 1;
}

/** The file header and an empty schema. The page count stays 0, which tells SQLite to measure the file. */
function firstPage(): Uint8Array {
  const page = Buffer.alloc(PAGE_SIZE);
  page.write("SQLite format 3\0");
  page.writeUInt16BE(PAGE_SIZE, 16);
  page.set([1, 1, 0, 64, 32, 32], 18); // Rollback journal, no reserved bytes, the fixed payload fractions.
  page.writeUInt32BE(4, 44); // Schema format.
  page.writeUInt32BE(1, 56); // UTF-8.
  page[100] = TABLE_LEAF;
  page.writeUInt16BE(PAGE_SIZE, 105);
  return page;
}
