import fc from "fast-check";
import { expect, test } from "vitest";
import { namesOf } from "./names.js";

const names = (name, uid = "0123abcd-ffff") => namesOf({ metadata: { name, uid } }, 1);

test("a short name stays as it is", () => {
  expect(names("word-count")).toEqual({
    label: "word-count",
    ui: "word-count-ui",
    sql: "word-count-sql",
    sqlSecret: "word-count-sql-0123abcd-firesteel",
    driverPod: "word-count-1-driver",
    run: "word-count-1-0123abcd",
  });
});

test("names that share a long prefix, or differ only in dots, stay apart", () => {
  const similar = ["a".repeat(63), "a".repeat(252), "a".repeat(253), "a.b", "a-b"].map((name) => names(name));
  expect(new Set(similar.map(({ label }) => label)).size).toBe(5);
  expect(new Set(similar.map(({ driverPod }) => driverPod)).size).toBe(5);
});

test("every valid name gives a valid label and pod name", () => {
  const parts = fc.array(fc.stringMatching(/^[a-z0-9]([-a-z0-9]{0,8}[a-z0-9])?$/), {
    minLength: 1,
    maxLength: 23,
    size: "max",
  });
  const property = fc.property(parts, (words) => {
    const { label, driverPod, ui } = names(words.join("."));
    expect(label).toMatch(/^[a-z0-9]([-a-z0-9.]{0,61}[a-z0-9])?$/);
    expect(ui).toMatch(/^[a-z][-a-z0-9]{0,61}[a-z0-9]$/);
    expect(driverPod).toMatch(/^[a-z0-9][-a-z0-9]{0,80}$/);
  });
  fc.assert(property, { seed: 1 });
});
