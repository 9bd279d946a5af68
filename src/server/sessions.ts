import { getHeapStatistics } from "node:v8";
import type { Session } from "../session/session.js";
import type { Identifier } from "./calls.js";
import { ClientSession, type Client } from "./client-session.js";
import { ServerError } from "./failures.js";
import { keyOf } from "./handles.js";
import type { Operation } from "./operation.js";
import { PageCache } from "./results/page-cache.js";

const MOST_PAGE_CACHE_BYTES = 256 * 1024 * 1024;

/** The open sessions. Any use of a handle counts as its session's activity. */
export class Sessions {
  readonly pages = new PageCache(Math.min(MOST_PAGE_CACHE_BYTES, getHeapStatistics().heap_size_limit / 4));
  private readonly byKey = new Map<string, ClientSession>();

  constructor(private readonly root: Session) {}

  open(client: Client, protocol: number): ClientSession {
    const most = this.root.conf.read("firesteel.server.maxSessions");
    if (this.byKey.size >= most) {
      throw new ServerError(
        "TOO_MANY_SESSIONS",
        `The server has ${most} sessions open. Close some, or raise firesteel.server.maxSessions.`,
      );
    }
    const session: ClientSession = new ClientSession(this.root.newSession(), client, protocol, () => {
      this.byKey.delete(keyOf(session.id));
      client.sessions.delete(session);
    });
    this.byKey.set(keyOf(session.id), session);
    client.sessions.add(session);
    return session;
  }

  get(handle: { id?: Identifier } = {}): ClientSession {
    const session = this.byKey.get(keyOf(handle.id));
    if (!session) {
      throw new ServerError(
        "INVALID_SESSION",
        "Invalid SessionHandle: the session was closed, or was idle for firesteel.server.idleTimeout. Connect again.",
      );
    }
    session.touch();
    return session;
  }

  operation(handle: { id?: Identifier } = {}): { session: ClientSession; operation: Operation } {
    const key = keyOf(handle.id);
    for (const session of this.byKey.values()) {
      const operation = session.operations.get(key);
      if (!operation) continue;
      session.touch();
      return { session, operation };
    }
    throw new ServerError(
      "INVALID_OPERATION",
      "Invalid OperationHandle: the statement or its session was closed. Run it again.",
    );
  }
}
