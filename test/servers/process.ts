import { spawn } from "node:child_process";
import { once } from "node:events";

/** Starts a server that prints `listening on PORT` and ends with its standard input, so it never outlives the tests. */
export async function startServer(command, args, options = {}) {
  const child = spawn(command, args, options);
  const exited = once(child, "exit");
  let output = "";
  const port = await new Promise((resolve, reject) => {
    const collect = (chunk) => {
      output = (output + chunk).slice(-10_000);
      const found = /listening on (\d+)\n/.exec(output);
      if (found) resolve(Number(found[1]));
    };
    child.stdout.on("data", collect);
    child.stderr.on("data", collect);
    exited.then(() => reject(new Error(`${command} ended before it listened:\n${output}`)), reject);
  });
  return {
    port,
    async stop() {
      child.kill("SIGKILL");
      await exited;
    },
  };
}
