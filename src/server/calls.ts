/** The calls of HiveServer2's service, TCLIService, with the fields that this server uses. */
import {
  binary,
  bool,
  byte,
  double,
  i16,
  i32,
  i64,
  list,
  map,
  string,
  struct,
  type Codec,
  type Decoded,
  type Fields,
  type Struct,
} from "./thrift/codecs.js";

/** On the wire, versions count from 0. Version 6 brought results by column, 8 intervals and 9 timeouts. */
export const PROTOCOL = { v6: 5, v8: 7, v9: 8, v10: 9 };
export const STATUS = { success: 0, error: 3 };
export const STATE = { running: 1, finished: 2, cancelled: 3, failed: 5, timedOut: 8 };
export const ORIENTATION = { next: 0, first: 4 };
export const FETCH = { rows: 0, log: 1 };

const status = struct({ code: [1, i32], sqlState: [3, string], errorCode: [4, i32], message: [5, string] });
const identifier = struct({ guid: [1, binary], secret: [2, binary] });
const sessionHandle = struct({ id: [1, identifier] });
const operationHandle = struct({ id: [1, identifier], type: [2, i32], hasResultSet: [3, bool] });

const qualifiers = struct({ byName: [1, map(struct({ number: [1, i32] }))] });
const typeEntry = struct({ primitive: [1, struct({ id: [1, i32], qualifiers: [2, qualifiers] })] });
const description = struct({
  name: [1, string],
  type: [2, struct({ entries: [1, list(typeEntry)] })],
  position: [3, i32],
  comment: [4, string],
});

function vector<T>(element: Codec<T>): Codec<{ values?: readonly T[]; nulls?: Uint8Array }> {
  return struct({ values: [1, list(element)], nulls: [2, binary] });
}

/** Has one of these. */
const column = struct({
  bool: [1, vector(bool)],
  byte: [2, vector(byte)],
  i16: [3, vector(i16)],
  i32: [4, vector(i32)],
  i64: [5, vector(i64)],
  double: [6, vector(double)],
  string: [7, vector(string)],
  binary: [8, vector(binary)],
});
/** `rows` is required, and empty since version 6. */
const rowSet = struct({ start: [1, i64], rows: [2, list(struct({}))], columns: [3, list(column)] });

export interface Call<Request, Response> {
  readonly args: Codec<{ request?: Request }>;
  readonly result: Codec<{ response?: Response & { status?: Status } }>;
}

function call<const In extends Fields, const Out extends Fields>(
  request: In,
  response: Out,
): Call<Struct<In>, Struct<Out>> {
  return {
    args: struct({ request: [1, struct(request)] }),
    result: struct({ response: [0, struct({ status: [1, status], ...response })] }),
  } as Call<Struct<In>, Struct<Out>>;
}

const inSession = { session: [1, sessionHandle] } as const;
const inSchema = { ...inSession, schema: [3, string] } as const;
const onOperation = { operation: [1, operationHandle] } as const;
const started = { operation: [2, operationHandle] } as const;

export const CALLS = {
  OpenSession: call(
    { protocol: [1, i32], user: [2, string], password: [3, string], configuration: [4, map(string)] },
    { protocol: [2, i32], session: [3, sessionHandle], configuration: [4, map(string)] },
  ),
  CloseSession: call(inSession, {}),
  SetClientInfo: call(inSession, {}),
  GetInfo: call({ ...inSession, infoType: [2, i32] }, { value: [2, struct({ text: [1, string], length: [6, i64] })] }),
  ExecuteStatement: call(
    { ...inSession, statement: [2, string], settings: [3, map(string)], isAsync: [4, bool], timeoutSeconds: [5, i64] },
    started,
  ),
  GetTypeInfo: call(inSession, started),
  GetCatalogs: call(inSession, started),
  GetSchemas: call(inSchema, started),
  GetTables: call({ ...inSchema, table: [4, string], tableTypes: [5, list(string)] }, started),
  GetTableTypes: call(inSession, started),
  GetColumns: call({ ...inSchema, table: [4, string], column: [5, string] }, started),
  GetFunctions: call({ ...inSchema, name: [4, string] }, started),
  GetPrimaryKeys: call(inSession, started),
  GetCrossReference: call(inSession, started),
  GetOperationStatus: call(onOperation, {
    state: [2, i32],
    sqlState: [3, string],
    errorCode: [4, i32],
    message: [5, string],
    startedAt: [7, i64],
    endedAt: [8, i64],
    hasResultSet: [9, bool],
  }),
  CancelOperation: call(onOperation, {}),
  CloseOperation: call(onOperation, {}),
  GetResultSetMetadata: call(onOperation, { schema: [2, struct({ columns: [1, list(description)] })] }),
  FetchResults: call(
    { ...onOperation, orientation: [2, i32], mostRows: [3, i64], fetchType: [4, i16] },
    { hasMoreRows: [2, bool], results: [3, rowSet] },
  ),
};

export type Method = keyof typeof CALLS;
export type RequestOf<M extends Method> = NonNullable<Decoded<(typeof CALLS)[M]["args"]>["request"]>;
export type ResponseOf<M extends Method> = NonNullable<Decoded<(typeof CALLS)[M]["result"]>["response"]>;

export type Status = Decoded<typeof status>;
export type Identifier = Decoded<typeof identifier>;
export type Description = Decoded<typeof description>;
export type Column = Decoded<typeof column>;
export type RowSet = Decoded<typeof rowSet>;
