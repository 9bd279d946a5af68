import { expect, test } from "vitest";
import { Conf } from "../config/conf.js";
import { MemoryBudget, planMemory } from "./memory-budget.js";

const MIB = 2 ** 20;

function halfCached() {
  const budget = new MemoryBudget({ ...planMemory(256 * MIB, 2, new Conf({})), poolBytes: 80 * MIB });
  budget.cacheBytes = 40 * MIB;
  return budget;
}

test("the cache keeps its part of the pool against what can spill", () => {
  const budget = halfCached();
  for (const slot of [0, 1]) budget.setTaskBytes(slot, 32 * MIB);
  expect([budget.cacheFloorBytes, budget.cacheMustYield]).toEqual([40 * MIB, false]);
});

test("the cache gives up its part for what cannot spill, while that is held", () => {
  const budget = halfCached();
  for (const slot of [0, 1]) budget.setTaskBytes(slot, 32 * MIB, 32 * MIB);
  expect([budget.cacheFloorBytes, budget.cacheMustYield]).toEqual([16 * MIB, true]);
  budget.setTaskBytes(1, 0);
  expect([budget.cacheFloorBytes, budget.cacheMustYield]).toEqual([40 * MIB, false]);
});
