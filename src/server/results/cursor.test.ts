import { expect, test } from "vitest";
import { Cursor } from "./cursor.js";
import { PageCache } from "./page-cache.js";

/** Each page counts as 10 bytes. */
function cursorOver(pages, cache) {
  const stored = {
    reads: [],
    fails: undefined,
    rows: pages.flat().length,
    pageBytes: pages.map(() => 10),
    async read(page) {
      if (page === stored.fails) throw new Error("lost");
      stored.reads.push(page);
      return pages[page].map((value) => [value]);
    },
    release() {},
  };
  const cursor = new Cursor({ fields: [], stored }, cache);
  return { stored, cursor, next: async (count) => (await cursor.next(count)).rows.flat() };
}

test("a fetch crosses pages, empty ones too, and reads each once", async () => {
  const { next, stored } = cursorOver([[1, 2, 3], [], [4], [5, 6]], new PageCache(10));
  expect([await next(2), await next(3), await next(3), await next(3)]).toEqual([[1, 2], [3, 4, 5], [6], []]);
  expect(stored.reads).toEqual([0, 1, 2, 3]);
});

test("a fetch that fails loses no rows", async () => {
  const { next, stored } = cursorOver([[1], [2]], new PageCache(10));
  stored.fails = 1;
  await expect(next(2)).rejects.toThrow("lost");
  stored.fails = undefined;
  expect(await next(2)).toEqual([1, 2]);
});

test("past the budget, the result that was used longest ago reads its page again", async () => {
  const cache = new PageCache(20);
  const [a, b, c] = [0, 1, 2].map(() => cursorOver([[1, 2, 3]], cache));
  for (const { next } of [a, b, a, c]) await next(1);
  expect([await a.next(1), await b.next(1)]).toEqual([[3], [2]]);
  expect([a, b].map(({ stored }) => stored.reads.length)).toEqual([1, 2]);
});
