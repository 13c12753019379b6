/** Decodes a metadata file as people save it, and encodes a changed text the same way again. */

export type Encoding = "utf-8" | "utf-8-bom" | "latin-1" | "utf-16le" | "utf-16be";

export interface DecodedText {
  /** Without the byte-order mark, as editors present it. Line ends are kept. */
  text: string;
  encoding: Encoding;
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

export function decodeText(bytes: Uint8Array): DecodedText {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const wide = wideEncoding(buffer);
  if (wide) return { text: new TextDecoder(wide).decode(buffer), encoding: wide };
  const marked = buffer[0] === 0xef && buffer[1] === 0xbb && buffer[2] === 0xbf;
  try {
    return { text: strictUtf8.decode(buffer), encoding: marked ? "utf-8-bom" : "utf-8" };
  } catch {
    // Latin-1 maps every byte to one character, so writing the file back loses nothing.
    return { text: buffer.toString("latin1", marked ? 3 : 0), encoding: "latin-1" };
  }
}

export function encodeText({ text, encoding }: DecodedText): Buffer {
  switch (encoding) {
    case "utf-8":
      return Buffer.from(text);
    case "utf-8-bom":
      return Buffer.from(`\ufeff${text}`);
    case "latin-1":
      return Buffer.from(text, "latin1");
    case "utf-16le":
      return Buffer.from(`\ufeff${text}`, "utf16le");
    case "utf-16be":
      return Buffer.from(`\ufeff${text}`, "utf16le").swap16();
  }
}

/** Metadata starts with ASCII, so UTF-16 shows in the first two bytes even without its mark. */
function wideEncoding([first, second]: Buffer): "utf-16le" | "utf-16be" | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return undefined;
}
