/** Compresses one block that fits in memory. */
export interface BlockCodec {
  compress(bytes: Uint8Array): Buffer;
  /** Throws a plain `Error` if the block is corrupt or holds more than `maxBytes`. The caller names the file. */
  decompress(bytes: Uint8Array, maxBytes: number): Buffer;
}

export function refuseBeyond(maxBytes: number, size: number): void {
  if (size > maxBytes) throw new Error(`a block unpacks to more than ${maxBytes} bytes`);
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
