import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const suite = (name, include, options = {}) => ({ extends: true, test: { name, include, ...options } });

export default defineConfig({
  // Tests that import "firesteel" get the compiled package, as users do: worker threads cannot load TypeScript.
  resolve: { alias: { firesteel: fileURLToPath(new URL("dist/index.js", import.meta.url)) } },
  test: {
    server: { deps: { external: [/\/dist\//] } },
    // Vitest spares a core, which would leave a machine with two half idle.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      suite("unit", ["{src,test,examples}/**/*.test.ts"], {
        exclude: ["**/*.{integration,full}.test.ts", "**/node_modules/**"],
      }),
      suite("integration", ["{src,test}/**/*.integration.test.ts"]),
      suite("full", ["{src,test}/**/*.full.test.ts"], { testTimeout: 1_800_000, fileParallelism: false }),
    ],
  },
});
