/** The outline of Zstandard's frames (RFC 8878), which tells where they end and how much they can hold. */
export interface FrameHeader {
  /** For a frame that is to be skipped, all of it. */
  length: number;
  skipped: boolean;
  contentSize: number | undefined;
  checksumBytes: number;
}

export const LONGEST_FRAME_HEADER = 18;
export const BLOCK_HEADER_BYTES = 3;
export const LARGEST_BLOCK: number = 128 * 1024;

/** Both functions throw a `RangeError` if the bytes end too soon. */
export function frameHeader(bytes: Buffer): FrameHeader {
  const magic = bytes.readUInt32LE(0);
  if (magic >>> 4 === 0x184d2a5) {
    return { length: 8 + bytes.readUInt32LE(4), skipped: true, contentSize: 0, checksumBytes: 0 };
  }
  if (magic !== 0xfd2fb528) throw new Error("a Zstandard frame lacks its mark");
  const flags = bytes.readUInt8(4);
  const hasWindow = (flags & 0x20) === 0;
  const sizeAt = 5 + Number(hasWindow) + [0, 1, 2, 4][flags & 3];
  const sizeBytes = [Number(!hasWindow), 2, 4, 8][flags >>> 6];
  let contentSize: number | undefined;
  if (sizeBytes === 8) contentSize = Number(bytes.readBigUInt64LE(sizeAt));
  else if (sizeBytes > 0) contentSize = bytes.readUIntLE(sizeAt, sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  return { length: sizeAt + sizeBytes, skipped: false, contentSize, checksumBytes: flags & 4 };
}

/** `length` includes the header. `holds` is the most that the block unpacks to. */
export function blockHeader(bytes: Buffer, at: number): { length: number; holds: number; last: boolean } {
  const header = bytes.readUIntLE(at, BLOCK_HEADER_BYTES);
  const size = header >>> 3;
  const kind = (["raw", "run", "compressed", "reserved"] as const)[(header >>> 1) & 3];
  if (kind === "reserved" || size > LARGEST_BLOCK) throw new Error("a Zstandard block has a damaged header");
  return {
    length: BLOCK_HEADER_BYTES + (kind === "run" ? 1 : size),
    holds: kind === "compressed" ? LARGEST_BLOCK : size,
    last: (header & 1) === 1,
  };
}
