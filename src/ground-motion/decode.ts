/** How many leading bytes are looked at to tell an encoding that has no byte-order mark. */
const SNIFFED_BYTES: number = 4096;

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const characters: string[] = [];
  for (let i = 0; i + 3 < bytes.length; i += 4) {
    const code = view.getUint32(i, littleEndian);
    characters.push(String.fromCodePoint(code <= 0x10ffff ? code : 0xfffd));
  }
  return characters.join("");
}

/** UTF-16 by its mark or, without one, by the zero byte that comes with every ASCII character. */
function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const zeros = [0, 0];
  const count = Math.min(bytes.length, SNIFFED_BYTES);
  for (let i = 0; i < count; i++) if (bytes[i] === 0) zeros[i % 2]++;
  if (zeros[1] > count / 4 && zeros[0] < count / 40) return "utf-16le";
  if (zeros[0] > count / 4 && zeros[1] < count / 40) return "utf-16be";
  return undefined;
}

/** Nothing, if the bytes are in no Unicode encoding. */
function decodeUnicode(bytes: Uint8Array): string | undefined {
  const mark = bytes.subarray(0, 4).join();
  if (mark === "255,254,0,0" || mark === "0,0,254,255") return decodeUtf32(bytes, bytes[0] === 0xff);
  const order = utf16Order(bytes);
  if (order !== undefined) return new TextDecoder(order).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Whether `decodeText` has to guess the code page, so that only the ASCII of its text is sure. */
export function isLegacyText(input: string | Uint8Array): boolean {
  return typeof input !== "string" && decodeUnicode(input) === undefined;
}

/**
 * The text of a file, without its byte-order mark. UTF-8, UTF-16 and UTF-32 are recognised. Anything else is read as
 * Windows-1252: legacy code pages agree on ASCII, so numbers and keys are right even if a place name is not.
 */
export function decodeText(input: string | Uint8Array): string {
  const text =
    typeof input === "string" ? input : (decodeUnicode(input) ?? new TextDecoder("windows-1252").decode(input));
  return text.replace(/^\uFEFF+/, "");
}
