/** Runs on a worker. It holds one stripe, encoded but not yet compressed. */
import { zoneOf } from "../../../sql/functions/temporal/zones.js";
import type { StructType } from "../../../sql/types/data-type.js";
import type { FileRows } from "../../files/file-encoding.js";
import { packer, type Compression } from "../compression.js";
import { MAGIC } from "../layout.js";
import { FooterWriter } from "./footer.js";
import { StripeWriter } from "./stripe.js";
import { storableRows, zonesFor } from "./timestamps.js";

export interface OrcSetup {
  readonly schema: StructType;
  readonly compression: Compression;
  readonly stripeBytes: number;
  /** Of each entry in a row index. */
  readonly groupRows: number;
  readonly dictionaryThreshold: number;
  /** The driver's, so that all executors write a timestamp alike. */
  readonly machineZone: string;
}

export async function* encodeOrc(setup: OrcSetup, source: Pick<FileRows, "batches">): AsyncGenerator<Uint8Array> {
  const { schema, compression } = setup;
  const [pack, footer, machine] = [await packer(compression), new FooterWriter(schema), zoneOf(setup.machineZone)];
  const finished = (stripe: StripeWriter): Buffer[] => {
    const written = stripe.finish(pack);
    footer.add(written);
    return [...written.index, ...written.data, written.footer];
  };

  yield Buffer.from(MAGIC);
  let stripe: StripeWriter | undefined;
  for await (let rows of source.batches()) {
    while (rows.length > 0) {
      stripe ??= new StripeWriter(schema, { ...setup, zones: zonesFor(rows, schema, machine) });
      const count = storableRows(rows, schema, stripe.settings.zones);
      stripe.write(rows.slice(0, count));
      rows = rows.slice(count);
      if (rows.length === 0 && stripe.size < setup.stripeBytes) break;
      yield* finished(stripe);
      stripe = undefined;
    }
  }
  if (stripe) yield* finished(stripe);
  yield footer.finish(compression, pack, setup.groupRows);
}
