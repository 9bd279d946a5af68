import { FiresteelError } from "../../config/errors.js";

/** The peer has sent something after which its bytes cannot be followed. */
export class ProtocolError extends FiresteelError {
  constructor(message: string) {
    super("PROTOCOL_ERROR", message);
  }
}

/** Bytes that arrive in chunks. It asks for no more than are wanted, so a peer cannot make it buffer. */
export class ByteSource {
  private rest: Buffer = Buffer.alloc(0);

  /** @param nextChunk Rejects if there will be no more. */
  constructor(private readonly nextChunk: () => Promise<Buffer>) {}

  async peek(): Promise<number> {
    while (this.rest.length === 0) this.rest = await this.nextChunk();
    return this.rest[0];
  }

  /** At least one byte, and at most `most`. */
  async some(most: number): Promise<Buffer> {
    if (this.rest.length === 0) await this.peek();
    return this.cut(most);
  }

  async take(count: number): Promise<Buffer> {
    if (count <= this.rest.length) return this.cut(count);
    const bytes = Buffer.allocUnsafe(count);
    for (let filled = 0; filled < count;) filled += (await this.some(count - filled)).copy(bytes, filled);
    return bytes;
  }

  private cut(count: number): Buffer {
    const taken = this.rest.subarray(0, count);
    this.rest = this.rest.subarray(count);
    return taken;
  }
}

export function sourceOf(stream: AsyncIterable<Buffer>): ByteSource {
  const chunks = stream[Symbol.asyncIterator]();
  return new ByteSource(async () => {
    const chunk = await chunks.next();
    if (chunk.done) throw new Error("The connection was closed.");
    return chunk.value;
  });
}
