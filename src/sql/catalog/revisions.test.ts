import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Revisions } from "./revisions.js";

function twoWriters() {
  const folder = mkdtempSync(join(tmpdir(), "revisions-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return [new Revisions<string>(folder), new Revisions<string>(folder)];
}

test("a revision's size is bounded, and a writer that is too far behind is told so", async () => {
  const [slow, quick] = twoWriters();
  const base = await slow.newest();
  for (let n = 0; n < 210; n++) await quick.append(quick.last, "quick");
  expect(quick.last.size).toBeLessThan(3100);
  await expect(slow.append(base, "slow")).rejects.toThrow(/CONCURRENT_CATALOG_CHANGE/);
});

test.each([1, 10])(
  "a writer that %i changes have overtaken loses, even if its number is free again",
  async (changes) => {
    const [slow, quick] = twoWriters();
    const base = await slow.newest();
    for (let n = 0; n < changes; n++) expect(await quick.append(await quick.newest(), "quick")).toBe(true);
    expect(await slow.append(base, "slow")).toBe(false);
    expect(await quick.newest()).toMatchObject({ number: changes, content: "quick" });
    expect(await slow.append(await slow.newest(), "slow")).toBe(true);
  },
);
