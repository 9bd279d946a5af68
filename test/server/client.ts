/** A small HiveServer2 client, made of the server's own codecs. Real clients check those in the integration tests. */
import { once } from "node:events";
import { connect as connectSocket } from "node:net";
import { CALLS, PROTOCOL, STATE } from "../../src/server/calls.js";
import { sourceOf } from "../../src/server/thrift/byte-source.js";
import { encodeMessage, fault, KIND, readEnvelope } from "../../src/server/thrift/envelope.js";
import { encodeStep, frame, readStep, SASL, unframed } from "../../src/server/thrift/sasl.js";
import { Input } from "../../src/server/thrift/wire.js";

const NO_LIMITS = { bytes: Infinity, values: Infinity };

const errorOf = ({ message, sqlState }) => Object.assign(new Error(message), { sqlState });

function rowsOf({ columns }) {
  const vectors = columns.map((column) => Object.values(column)[0]);
  return vectors[0].values.map((_, row) =>
    vectors.map(({ values, nulls }) => (nulls[row >> 3] & (1 << (row & 7)) ? null : values[row])),
  );
}

/** Logs in if it uses SASL, and opens no session. */
export async function dial(port, { sasl = true, mechanism = "PLAIN", password = "any" } = {}) {
  const socket = connectSocket({ host: "127.0.0.1", port });
  await once(socket, "connect");
  let source = sourceOf(socket.on("error", () => {}));
  if (sasl) {
    socket.write(Buffer.concat([encodeStep(SASL.start, mechanism), encodeStep(SASL.complete, `\0ann\0${password}`)]));
    const { status, text } = await readStep(source);
    if (status !== SASL.complete) throw (socket.destroy(), new Error(text));
    source = unframed(source, Infinity);
  }
  let sequence = 0;
  const wire = {
    socket,
    send: (bytes) => socket.write(sasl ? frame(bytes) : bytes),
    async receive(result) {
      const input = new Input(source, NO_LIMITS);
      if ((await readEnvelope(input)).kind === KIND.exception) throw errorOf(await fault.read(input));
      const { response } = await result.read(input);
      if (response.status.code !== 0) throw errorOf(response.status);
      return response;
    },
    call(method, request, { args, result } = CALLS[method]) {
      wire.send(encodeMessage({ kind: KIND.call, method, sequence: ++sequence }, args, { request }));
      return wire.receive(result);
    },
  };
  return wire;
}

export async function connect(port, { protocol = PROTOCOL.v10, configuration = {}, ...login } = {}) {
  const wire = await dial(port, login);
  const opened = await wire
    .call("OpenSession", {
      protocol,
      ...(login.sasl === false && { user: "ann", password: login.password }),
      configuration: new Map(Object.entries(configuration)),
    })
    .catch((error) => (wire.socket.destroy(), Promise.reject(error)));
  const { session } = opened;

  async function start(method, request = {}) {
    const { operation } = await wire.call(method, { session, ...request });
    const call = (name, more) => wire.call(name, { operation, ...more });
    const fetch = async (mostRows, more) => {
      const { results, hasMoreRows } = await call("FetchResults", { mostRows: BigInt(mostRows), ...more });
      return { rows: rowsOf(results), start: Number(results.start), hasMoreRows };
    };
    return {
      call,
      fetch,
      columns: async () => (await call("GetResultSetMetadata")).schema.columns,
      async ended() {
        let status;
        do status = await call("GetOperationStatus");
        while (status.state === STATE.running);
        return status;
      },
      /** Also closes it. */
      async all() {
        let rows = [];
        for (let page; (page = (await fetch(100_000)).rows).length > 0;) rows = rows.concat(page);
        await call("CloseOperation");
        return rows;
      },
    };
  }

  return {
    ...wire,
    ...opened,
    start,
    submit: (statement, more) => start("ExecuteStatement", { statement, isAsync: true, ...more }),
    query: async (statement, more) => (await start("ExecuteStatement", { statement, ...more })).all(),
    /** A metadata call's rows, as objects. */
    async list(method, request) {
      const operation = await start(method, request);
      const columns = await operation.columns();
      return (await operation.all()).map((row) => Object.fromEntries(columns.map(({ name }, at) => [name, row[at]])));
    },
    close: () => void wire.socket.destroy(),
  };
}
