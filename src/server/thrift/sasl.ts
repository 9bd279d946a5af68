/** Thrift's SASL transport: a short negotiation, and then messages in frames. */
import { formatBytes } from "../../config/value-types.js";
import { ByteSource, ProtocolError } from "./byte-source.js";

export const SASL = { start: 1, ok: 2, bad: 3, error: 4, complete: 5 };

const MOST_STEP_BYTES = 16 * 1024;

export function frame(bytes: Buffer): Buffer {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(bytes.length);
  return Buffer.concat([length, bytes]);
}

export function encodeStep(status: number, text: string = ""): Buffer {
  return Buffer.concat([Buffer.of(status), frame(Buffer.from(text))]);
}

async function readLength(source: ByteSource, most: number): Promise<number> {
  const length = (await source.take(4)).readUInt32BE();
  if (length <= most) return length;
  throw new ProtocolError(`A request may have at most ${formatBytes(most)}. Send a shorter one.`);
}

export async function readStep(source: ByteSource): Promise<{ status: number; text: string }> {
  const [status] = await source.take(1);
  return { status, text: (await source.take(await readLength(source, MOST_STEP_BYTES))).toString() };
}

/** The contents of the frames, end to end. */
export function unframed(source: ByteSource, mostFrameBytes: number): ByteSource {
  let left = 0;
  return new ByteSource(async () => {
    left ||= await readLength(source, mostFrameBytes);
    if (left === 0) throw new ProtocolError("A frame is empty.");
    const chunk = await source.some(left);
    left -= chunk.length;
    return chunk;
  });
}
