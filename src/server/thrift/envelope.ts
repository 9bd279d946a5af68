/** What surrounds a request or a reply. */
import { ProtocolError } from "./byte-source.js";
import { i32, string, struct, type Codec } from "./codecs.js";
import { Output, type Input } from "./wire.js";

export const VERSION = Buffer.from([0x80, 1, 0]);
export const KIND = { call: 1, reply: 2, exception: 3 };
export const FAULT = { unknownMethod: 1, protocol: 7 };

/** The body of an exception. */
export const fault = struct({ message: [1, string], type: [2, i32] });

export interface Envelope {
  readonly kind: number;
  readonly method: string;
  /** A reply has that of its call. */
  readonly sequence: number;
}

export async function readEnvelope(input: Input): Promise<Envelope> {
  if (!VERSION.equals(await input.bytes(VERSION.length))) {
    throw new ProtocolError("This is not a message in Thrift's binary protocol.");
  }
  return { kind: await input.integer(1), method: await string.read(input), sequence: await input.integer(4) };
}

export function encodeMessage<T>({ kind, method, sequence }: Envelope, codec: Codec<T>, body: T): Buffer {
  const output = new Output();
  output.put(VERSION.length, (buffer) => VERSION.copy(buffer));
  output.integer(1, kind);
  string.write(output, method);
  output.integer(4, sequence);
  codec.write(output, body);
  return output.written;
}
