/**
 * Ending a thread while native code is calling its JavaScript aborts the whole process. So a cancelled function that
 * does not return is unwound by the debugger instead, to the frame of `TaskRun.answerNative`, which then throws.
 */
import type { Debugger, Session } from "node:inspector";
import { createRequire } from "node:module";
import type { TaskRun } from "./worker/task-run.js";

const ENTRY: keyof TaskRun = "answerNative";

/** Does nothing to a thread that is in no such call. Disconnect the session once the thread has ended. */
export function unwindCallback(threadId: number): Session {
  const inspector = createRequire(import.meta.url)("node:inspector") as { Session: typeof Session };
  const session = new inspector.Session();
  session.connect();
  let [sessionId, messages, pauses] = ["", 0, 0];
  const send = (method: string, params?: object): void => {
    const message = JSON.stringify({ id: ++messages, method, params });
    session.post("NodeWorker.sendMessageToWorker", { sessionId, message });
  };
  session.on("NodeWorker.attachedToWorker", ({ params }) => {
    if (!params.workerInfo.title.startsWith(`[worker ${threadId}]`)) return;
    sessionId = params.sessionId;
    send("Debugger.enable");
    send("Debugger.pause");
  });
  session.on("NodeWorker.receivedMessageFromWorker", ({ params }) => {
    const event = JSON.parse(params.message) as { method?: string; params: Debugger.PausedEventDataType };
    if (event.method !== "Debugger.paused") return;
    const entry = event.params.callFrames.find(({ functionName }) => functionName === ENTRY);
    if (!entry || ++pauses > 2) send("Debugger.disable");
    // V8 crashes if the pause interrupted optimized code, and a step leaves that.
    else if (pauses === 1) send("Debugger.stepInto");
    else send("Debugger.restartFrame", { callFrameId: entry.callFrameId, mode: "StepInto" });
  });
  session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
  return session;
}
