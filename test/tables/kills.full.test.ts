import { expect, test } from "vitest";
import { STORIES, survivesKill } from "./kills.js";
import { freshDatabases } from "./warehouses.js";

const fresh = freshDatabases();

test.each(Object.keys(STORIES))("%s is whole or absent after a kill at any step", async (name) => {
  const { spark } = await fresh();
  let step = 1;
  while (await survivesKill(spark, STORIES[name], step)) step++;
  expect(step).toBeGreaterThan(3);
});
