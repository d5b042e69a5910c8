// The one file that knows as-bind. It is bundled into the package, so users install neither it nor the compiler.
// @ts-expect-error The package has no types for this file, and its main entry is the compiler transform.
import { instantiate } from "as-bind/dist/as-bind.esm.js";
import { kernelBytes } from "./binary.js";

/** A module whose only function returns a v128, to tell a missing feature from a damaged kernel. */
const SIMD_PROBE: Uint8Array<ArrayBuffer> = Uint8Array.from([
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
]);

let loading: Promise<unknown> | undefined;

async function load(): Promise<unknown> {
  if (typeof WebAssembly === "undefined" || !WebAssembly.validate(SIMD_PROBE)) {
    throw new Error(
      "randvib needs WebAssembly SIMD, which is missing here. Use Chrome 91, Firefox 113, Safari 16.4, Node 20 or later.",
    );
  }
  return (await instantiate(await kernelBytes(), {})).exports;
}

/**
 * The functions exported by `assembly/*.ts`, typed by the caller. There is one instance a thread.
 * Array arguments are copied in. A returned array is a view of WASM memory: copy it before the next call.
 */
export function loadKernel<Exports>(): Promise<Exports> {
  loading ??= load();
  return loading as Promise<Exports>;
}

/** The size of the WASM memory, in bytes. */
export async function kernelMemory(): Promise<number> {
  return (await loadKernel<{ memory: WebAssembly.Memory }>()).memory.buffer.byteLength;
}
