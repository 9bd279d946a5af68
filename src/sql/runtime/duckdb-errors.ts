/** Gives DuckDB's errors Spark's classes. */
import { FiresteelError, messageOf, PermanentError } from "../../config/errors.js";
import { SqlError } from "../errors.js";

const WIDEN = "Cast to a wider type, use a try_ function, or set spark.sql.ansi.enabled to false.";

/** The first that matches decides. */
const KNOWN: readonly (readonly [pattern: RegExp, errorClass: string, message: string])[] = [
  [/^Out of Range Error: Overflow .*DECIMAL/, "NUMERIC_VALUE_OUT_OF_RANGE", `A decimal has too many digits. ${WIDEN}`],
  [/^Out of Range Error: Overflow .*INT(8|16)\b/, "BINARY_ARITHMETIC_OVERFLOW", `A result is too large. ${WIDEN}`],
  [/^Out of Range Error: Overflow/, "ARITHMETIC_OVERFLOW", `A result is too large. ${WIDEN}`],
  [/^Conversion Error: Type INT128/, "ARITHMETIC_OVERFLOW", `A result is too large. ${WIDEN}`],
  [/^Conversion Error: .* to (type )?DECIMAL/, "NUMERIC_VALUE_OUT_OF_RANGE", `A decimal has too many digits. ${WIDEN}`],
  [/^Conversion Error: .*out of range for the dest/, "CAST_OVERFLOW", `A value does not fit its type. ${WIDEN}`],
  [
    /^Conversion Error: (.*not in timestamp range|Type INT32 with value \d+-\d\d-\d\d )/,
    "DATETIME_OVERFLOW",
    "A timestamp is more than 292,000 years from 1970. Check the units of what makes it.",
  ],
  [/^Invalid Input Error: Map keys must be unique/, "DUPLICATED_MAP_KEY", "A map has a key twice. Remove one."],
  [/^Invalid Input Error: Map keys can not be NULL/, "NULL_MAP_KEY", "A map has a null key. Filter it out."],
];

/** What `raise` makes. */
const RAISED = /^Invalid Input Error: \[([A-Z_][A-Z_0-9.]*)\] ([^]*)$/;
const MISSING_FILE = /^IO Error: No files found that match the pattern "([^]*)"/;

export function translateError(error: unknown): Error {
  const whole = messageOf(error);
  const raised = RAISED.exec(whole);
  if (raised) return new SqlError(raised[1], raised[2]);

  // DuckDB quotes the statement, which is not the user's.
  const said = whole.replace(/\n\nLINE \d+:[^]*$/, "");
  const [headline] = said.split("\n");
  const known = KNOWN.find(([pattern]) => pattern.test(said));
  if (known) return new SqlError(known[1], `${known[2]}\n  ${headline}`);
  if (said.includes("No space left on device")) return Object.assign(new Error(said), { code: "ENOSPC" });
  const [, missing] = MISSING_FILE.exec(said) ?? [];
  if (missing) {
    const causes = "Either it has been deleted, or the driver and executors do not share that path.";
    return new FiresteelError("FAILED_READ_FILE.FILE_NOT_EXIST", `This executor cannot see ${missing}. ${causes}`);
  }
  if (said.startsWith("Out of Memory Error")) {
    const remedy = "Raise spark.executor.memory, or lower spark.sql.adaptive.advisoryPartitionSizeInBytes.";
    return new FiresteelError("TASK_OUT_OF_MEMORY", `The query ran out of memory. ${remedy}\n  ${headline}`);
  }
  if (/^(Binder|Parser|Catalog|INTERNAL) Error/.test(said)) {
    return new PermanentError("INTERNAL_ERROR", `DuckDB refused a statement, which is a bug in Firesteel: ${said}`);
  }
  return new FiresteelError("QUERY_FAILED", said);
}
