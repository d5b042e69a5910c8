import { KERNEL_BASE64, SINGLE_KERNEL_BASE64 } from "./binary.generated.js";

/** The compiled kernel, for Node. The browser build swaps this module for one that holds it compressed. */
export async function kernelBytes(precision: "double" | "single"): Promise<Uint8Array<ArrayBuffer>> {
  return Buffer.from(precision === "double" ? KERNEL_BASE64 : SINGLE_KERNEL_BASE64, "base64");
}
