/** What the server answers to each call. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Session } from "../session/session.js";
import type { Access } from "./access.js";
import { FETCH, ORIENTATION, PROTOCOL, STATE, STATUS, type Method, type RequestOf, type ResponseOf } from "./calls.js";
import type { Client, ClientSession } from "./client-session.js";
import { failureOf, ServerError } from "./failures.js";
import { listColumns, listFunctions, listSchemas, listTables } from "./metadata/catalog-lists.js";
import { CATALOGS, CROSS_REFERENCES, PRIMARY_KEYS, TABLE_TYPES, TYPES } from "./metadata/fixed-lists.js";
import { serverInfo } from "./metadata/server-info.js";
import type { Work } from "./operation.js";
import type { Result } from "./results/cursor.js";
import { describeColumns } from "./results/row-sets.js";
import type { Sessions } from "./sessions.js";
import { runStatement } from "./statement.js";

/** Hive's driver asks for the status without a pause, so the server waits. A cancellation queues behind that wait. */
const STATUS_WAIT_MS = 250;
const DEFAULT_FETCH_ROWS = 1000;

/** By the protocol's number for them. Later ones are all of the type that comes after these. */
const OPERATION_TYPES: readonly Method[] = [
  "ExecuteStatement",
  "GetTypeInfo",
  "GetCatalogs",
  "GetSchemas",
  "GetTables",
  "GetTableTypes",
  "GetColumns",
  "GetFunctions",
];

/** Fields without which clients cannot read a response, even one that reports an error. */
const REQUIRED: { [M in Method]?: ResponseOf<M> } = {
  OpenSession: { protocol: PROTOCOL.v10 },
  GetInfo: { value: { text: "" } },
};

export interface Context {
  readonly access: Access;
  readonly sessions: Sessions;
  readonly client: Client;
}

type Handler<M extends Method> = (
  request: RequestOf<M>,
  context: Context,
  method: Method,
) => ResponseOf<M> | Promise<ResponseOf<M>>;

async function start(
  { sessions }: Context,
  session: ClientSession,
  method: Method,
  work: Work,
  { isAsync, timeoutSeconds = 0n }: RequestOf<"ExecuteStatement"> = {},
): Promise<ResponseOf<"ExecuteStatement">> {
  const operation = session.newOperation(sessions.pages);
  const limits = [Number(timeoutSeconds) * 1000, session.spark.conf.read("spark.sql.thriftServer.queryTimeout")];
  void operation.run(work, Math.min(...limits.filter((ms) => ms > 0)));
  if (!isAsync) await operation.ended;
  if (!isAsync && operation.error) {
    // Its client never gets the handle with which to close it.
    session.closeOperation(operation);
    throw operation.error;
  }
  const type = OPERATION_TYPES.includes(method) ? OPERATION_TYPES.indexOf(method) : OPERATION_TYPES.length;
  return { operation: { id: operation.id, type, hasResultSet: true } };
}

function listing<Request extends RequestOf<"GetCatalogs">>(
  list: Result | ((spark: Session, request: Request, log: (line: string) => void) => Promise<Result>),
): (request: Request, context: Context, method: Method) => Promise<ResponseOf<"GetCatalogs">> {
  return (request, context, method) => {
    const session = context.sessions.get(request.session);
    return start(context, session, method, async (log) =>
      typeof list === "function" ? list(session.spark, request, log) : list,
    );
  };
}

const HANDLERS: { [M in Method]: Handler<M> } = {
  async OpenSession(
    { protocol: offered = 0, user = "", password, configuration = new Map() },
    { access, sessions, client },
  ) {
    if (client.user === undefined) access.checkPassword(password);
    client.user ??= user;
    if (offered < PROTOCOL.v6) {
      throw new ServerError(
        "UNSUPPORTED_PROTOCOL",
        `The client speaks version ${offered + 1} of the protocol. Use one that speaks 6 or later, as all do since Hive 0.13.`,
      );
    }
    const session = sessions.open(client, Math.min(offered, PROTOCOL.v10));
    try {
      await session.configure(configuration);
    } catch (error) {
      session.close();
      throw error;
    }
    return {
      protocol: session.protocol,
      session: { id: session.id },
      configuration: new Map([["hive.server2.thrift.resultset.default.fetch.size", String(DEFAULT_FETCH_ROWS)]]),
    };
  },

  CloseSession({ session }, { sessions }) {
    sessions.get(session).close();
    return {};
  },

  SetClientInfo({ session }, { sessions }) {
    sessions.get(session);
    return {};
  },

  GetInfo: ({ session, infoType }, { sessions }) => ({ value: serverInfo(infoType, sessions.get(session)) }),

  ExecuteStatement(request, context, method) {
    const { statement = "", settings = new Map() } = request;
    const session = context.sessions.get(request.session);
    return start(context, session, method, () => runStatement(session.spark, statement, settings), request);
  },

  GetTypeInfo: listing(TYPES),
  GetCatalogs: listing(CATALOGS),
  GetSchemas: listing(listSchemas),
  GetTables: listing(listTables),
  GetTableTypes: listing(TABLE_TYPES),
  GetColumns: listing(listColumns),
  GetFunctions: listing(listFunctions),
  GetPrimaryKeys: listing(PRIMARY_KEYS),
  GetCrossReference: listing(CROSS_REFERENCES),

  async GetOperationStatus(request, { sessions }) {
    const { session, operation } = sessions.operation(request.operation);
    if (operation.state === "running") await Promise.race([operation.ended, sleep(STATUS_WAIT_MS)]);
    const { state, error, startedAt, endedAt = 0 } = operation;
    return {
      state: STATE[state === "timedOut" && session.protocol < PROTOCOL.v9 ? "failed" : state],
      ...(error !== undefined && failureOf(error)),
      startedAt: BigInt(startedAt),
      endedAt: BigInt(endedAt),
      hasResultSet: true,
    };
  },

  CancelOperation({ operation }, { sessions }) {
    sessions.operation(operation).operation.cancel();
    return {};
  },

  CloseOperation(request, { sessions }) {
    const { session, operation } = sessions.operation(request.operation);
    session.closeOperation(operation);
    return {};
  },

  GetResultSetMetadata(request, { sessions }) {
    const { session, operation } = sessions.operation(request.operation);
    return { schema: { columns: describeColumns(operation.result.fields, session.protocol) } };
  },

  FetchResults({ orientation = ORIENTATION.next, mostRows = 0n, fetchType, ...request }, { sessions }) {
    const { operation } = sessions.operation(request.operation);
    if (orientation !== ORIENTATION.next && orientation !== ORIENTATION.first) {
      throw new ServerError("INVALID_FETCH", "Rows can be fetched only with FETCH_NEXT and FETCH_FIRST.");
    }
    const fetch = {
      fromStart: orientation === ORIENTATION.first,
      mostRows: mostRows > 0n ? Number(mostRows) : DEFAULT_FETCH_ROWS,
    };
    return fetchType === FETCH.log ? operation.fetchLog(fetch) : operation.fetchRows(fetch);
  },
};

/** Never rejects: a failure is in the response's status. */
export async function answer<M extends Method>(
  method: M,
  request: RequestOf<M>,
  context: Context,
): Promise<ResponseOf<M>> {
  try {
    if (context.client.user === undefined && method !== "OpenSession") {
      throw new ServerError("AUTHENTICATION_FAILED", "Open a session first.");
    }
    return { ...(await HANDLERS[method](request, context, method)), status: { code: STATUS.success } };
  } catch (error) {
    return { ...REQUIRED[method], status: { code: STATUS.error, ...failureOf(error) } } as ResponseOf<M>;
  }
}
