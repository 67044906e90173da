// The compiler knows WebAssembly only as a part of the browser's library.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export interface Memory {
  buffer: ArrayBuffer;
  grow(pages: number): void;
}

export interface WasmGlobal {
  value: number;
}

/** Starts a kernel from its binary in base 64. */
export function instantiate<Exports>(binary: string, imports: object = {}): Exports {
  const text = atob(binary);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), imports).exports as Exports;
}
