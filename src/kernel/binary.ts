import { KERNEL_BASE64 } from "./binary.generated.js";

/** The compiled kernel. The browser build swaps this module for one that holds it compressed. */
export async function kernelBytes(): Promise<Uint8Array<ArrayBuffer>> {
  const text = atob(KERNEL_BASE64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
