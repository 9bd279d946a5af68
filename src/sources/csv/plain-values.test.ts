import fc from "fast-check";
import { expect, test } from "vitest";
import { fieldParser } from "../../sql/functions/formats/csv/read.js";
import {
  BIGINT,
  BOOLEAN,
  DATE,
  decimalType,
  DOUBLE,
  INT,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
} from "../../sql/types/data-type.js";
import { plainReader } from "./plain-values.js";
import { optionsOf } from "./testing/options.js";

const numbers = fc.stringMatching(/^-?\d{0,18}([.,]\d{0,8})?$/);
const stamps = fc
  .tuple(
    fc.date({ min: new Date("1600-01-01"), max: new Date("2300-01-01"), noInvalidDate: true }),
    fc.constantFrom("T", " "),
    fc.constantFrom("", "", ".5", ".123456", ".1234567", "."),
    fc.constantFrom("", "", "Z", "+05:30", "-11:00", "+19:00"),
  )
  .map(([date, joint, fraction, zone]) => date.toISOString().slice(0, 19).replace("T", joint) + fraction + zone);
const days = stamps.map((stamp) => stamp.slice(0, 10));
const withSlips = (texts: fc.Arbitrary<string>) =>
  fc
    .tuple(texts, fc.nat(60), fc.constantFrom(..."0369-:.e /"))
    .map(([text, at, slip]) => (at < text.length ? text.slice(0, at) + slip + text.slice(at + 1) : text))
    .filter(Boolean);

test.each([
  [TINYINT, fc.integer({ min: -200, max: 200 }).map(String), {}],
  [INT, numbers, {}],
  [BIGINT, numbers, {}],
  [DOUBLE, numbers, {}],
  [DOUBLE, numbers, { locale: "de-DE" }],
  [decimalType(9, 4), numbers, {}],
  [decimalType(38, 10), numbers, { locale: "fr-FR" }],
  [BOOLEAN, fc.mixedCase(fc.constantFrom("true", "false", "truee")), {}],
  [DATE, days, {}],
  [TIMESTAMP, stamps, {}],
  [TIMESTAMP, stamps, { timezone: "Europe/Berlin" }],
  [TIMESTAMP, stamps, { timezone: "+03:00", timestampformat: "yyyy-MM-dd HH:mm:ss" }],
  [TIMESTAMP_NTZ, stamps, {}],
])("a plain value is what the full parser makes of it (%#)", (type, texts, given) => {
  const options = optionsOf(given);
  const [read, parse] = [plainReader(type, options), fieldParser(type, options)];
  const plain = fc
    .sample(withSlips(texts), { seed: 1, numRuns: 1500 })
    .map((text) => [text, read(Buffer.from(`1${text}1`), 1, text.length + 1)] as const)
    .filter(([, value]) => !Number.isNaN(value));
  // Only a double has a negative zero.
  const signed = (value: number) => (type === DOUBLE ? value : value + 0);
  expect(plain.length).toBeGreaterThan(20);
  expect(plain.map(([text, value]) => [text, signed(value)])).toEqual(
    plain.map(([text]) => [text, Number(parse(text))]),
  );
});
