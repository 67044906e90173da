// Stands in for the kernel's module, and prints what the kernel would show.

export const display = {
  html: (html: string) => console.log(html),
  /** Only the size, from the header, since the pixels depend on the machine's fonts. */
  png: (png: Buffer) => console.log(`[picture of ${png.readUInt32BE(16)} x ${png.readUInt32BE(20)}]`),
};
