import { Row, type DataFrame, type Session } from "firesteel";
import { onTestFinished, vi } from "vitest";

/** Each value as CAST gives it. */
export async function texts(pending: DataFrame | Promise<DataFrame>) {
  const frame = await pending;
  const rows = await frame.selectExpr(...frame.columns.map((name) => `string(\`${name}\`)`)).collect();
  return rows.map((row) => Row.values(row));
}

export const types = (frame: DataFrame) => frame.dtypes.map((column) => column.join(" ")).join(", ");

export function splitting(spark: Session, bytes: number) {
  spark.conf.set("spark.sql.files.maxPartitionBytes", String(bytes));
  spark.conf.set("firesteel.sql.singleTaskBytes", "0");
  return spark;
}

/** What is warned of from now until the running test ends. */
export function warnings(): () => string {
  const written = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => written.mockRestore());
  return () => written.mock.calls.map(([text]) => String(text)).join("");
}
