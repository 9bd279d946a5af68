/** A server that speaks HiveServer2's protocol, over one application's executors, cache and catalog. */
import { once } from "node:events";
import { createServer, isIPv6, type AddressInfo, type Server, type Socket } from "node:net";
import { createSecureContext, TLSSocket, type SecureContext } from "node:tls";
import { codeOf, FiresteelError, messageOf } from "../config/errors.js";
import { warn } from "../config/log.js";
import type { Session } from "../session/session.js";
import type { Access } from "./access.js";
import { Connection } from "./connection.js";
import { Sessions } from "./sessions.js";

/** Past so many without a session, the oldest makes room. So they cannot keep a client that logs in from doing so. */
const MOST_WITHOUT_SESSION = 256;
/** A client whose machine has gone sends no goodbye. */
const KEEP_ALIVE_MS = 60_000;

export class SqlServer {
  private readonly listener: Server;
  private readonly sessions: Sessions;
  private readonly secureContext: SecureContext | undefined;
  /** Oldest first. */
  private readonly connections = new Set<Connection>();

  constructor(
    spark: Session,
    private readonly access: Access,
  ) {
    this.sessions = new Sessions(spark);
    this.secureContext = access.tls && createSecureContext(access.tls);
    const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
    this.listener = createServer(options, (socket) => this.accept(socket));
  }

  /** Gives the JDBC URL of the address that it has bound. */
  async listen(port: number): Promise<string> {
    try {
      await once(this.listener.listen({ port, host: this.access.address }), "listening");
    } catch (error) {
      const remedy =
        codeOf(error) === "EADDRINUSE" ? "Stop what uses it, or choose another --port." : "Check --host and --port.";
      throw new FiresteelError("CANNOT_LISTEN", `Cannot listen on port ${port}: ${messageOf(error)}. ${remedy}`);
    }
    this.listener.on("error", (error) => warn(`A connection was not accepted: ${error.message}`));
    const { address, port: bound } = this.listener.address() as AddressInfo;
    return `jdbc:hive2://${isIPv6(address) ? `[${address}]` : address}:${bound}/${this.access.tls ? ";ssl=true" : ""}`;
  }

  /** Cancels what runs, and drops every client. */
  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.listener.close(resolve));
    for (const connection of this.connections) connection.close();
    await closed;
  }

  private accept(plain: Socket): void {
    const unused = [...this.connections].filter(({ sessions, socket }) => sessions.size === 0 && !socket.destroyed);
    if (unused.length >= MOST_WITHOUT_SESSION) unused[0].close();
    const { secureContext } = this;
    const socket = secureContext ? new TLSSocket(plain, { isServer: true, secureContext }) : plain;
    const connection = new Connection(socket, this.access, this.sessions);
    this.connections.add(connection);
    void connection.serve().then(() => this.connections.delete(connection));
  }
}
