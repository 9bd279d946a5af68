/** Calls of the WebHDFS REST API. */
import type { IncomingMessage } from "node:http";
import { userInfo } from "node:os";
import { PermanentError } from "../../config/errors.js";
import type { Chunks } from "../contract.js";
import { originOf } from "../paths.js";
import { exchange, get, mayPass, redirectOf } from "../remote/http-request.js";
import { bodyChunks, PassingFault, retrying } from "../remote/transfer.js";

export interface Operation {
  verb: string;
  method?: "PUT" | "DELETE";
  query: { op: string } & Record<string, string>;
  /** Exceptions that give `undefined`, as a missing path does. */
  tolerates?: readonly string[];
}

const NOT_A_FOLDER: [string, string] = ["INVALID_PATH", "A part of that path is a file. Choose another path."];
const FULL: [string, string] = ["DISK_FULL", "Free some space or raise the quota."];
const DENIED: [string, string] = ["PERMISSION_DENIED", "Change its permissions, or set HADOOP_USER_NAME."];

const LASTING: Record<string, [errorClass: string, remedy: string] | undefined> = {
  AccessControlException: DENIED,
  SecurityException: DENIED,
  ParentNotDirectoryException: NOT_A_FOLDER,
  FileAlreadyExistsException: NOT_A_FOLDER,
  DSQuotaExceededException: FULL,
  NSQuotaExceededException: FULL,
  IllegalArgumentException: ["INVALID_PATH", ""],
  InvalidPathException: ["INVALID_PATH", ""],
  StandbyException: ["STORAGE_FAILURE", "Name the active name node, or an HttpFS gateway."],
};

function urlOf(path: string, query: Operation["query"]): URL {
  const origin = originOf(path);
  const [scheme, usualPort] = origin.startsWith("s") ? ["https", 9871] : ["http", 9870];
  const host = origin.slice(origin.indexOf("//") + 2) + (/:\d+$/.test(origin) ? "" : `:${usualPort}`);
  const names = path.slice(origin.length).split("/").map(encodeURIComponent);
  const parameters = new URLSearchParams({ ...query, "user.name": userName() });
  return new URL(`${scheme}://${host}/webhdfs/v1${names.join("/")}?${parameters.toString()}`);
}

function userName(): string {
  try {
    return process.env.HADOOP_USER_NAME || userInfo().username;
  } catch {
    return "firesteel"; // A container's user may have no name.
  }
}

/** One attempt. Data goes to the data node that the name node redirects to. */
export async function send(path: string, operation: Operation, body?: Chunks): Promise<IncomingMessage | undefined> {
  const { verb, method, query, tolerates = [] } = operation;
  const [url, failure] = [urlOf(path, query), `Cannot ${verb} ${path}`];
  let response = await (method ? exchange(url, { failure, method }) : get(url, { failure }));
  const dataNode = body && redirectOf(response, url);
  if (dataNode) {
    await textOf(path, response);
    const headers = { "content-type": "application/octet-stream" };
    response = await exchange(dataNode, { failure, method, headers, body });
  }
  const status = response.statusCode ?? 0;
  if (status < 300) return response;

  const { exception, message } = remoteException(await textOf(path, response));
  if ((exception === "FileNotFoundException" && !body) || tolerates.includes(exception)) return undefined;
  const problem = `${failure}: ${message || `the server answered ${status} ${response.statusMessage}`}.`;
  const lasting = LASTING[exception];
  if (lasting) throw new PermanentError(lasting[0], `${problem} ${lasting[1]}`.trimEnd());
  if (status === 401) {
    throw new PermanentError("PERMISSION_DENIED", `${problem} Kerberos is not supported, only simple authentication.`);
  }
  if (exception || mayPass(status)) throw new PassingFault(problem);
  throw new PermanentError("STORAGE_FAILURE", `${problem} Give the name node's HTTP port, which is usually 9870.`);
}

/** An operation that answers in JSON, repeated while it meets faults that may pass. */
export function call<T>(path: string, operation: Operation): Promise<T | undefined> {
  return retrying(async () => {
    const response = await send(path, operation);
    const text = response && (await textOf(path, response));
    try {
      return text === undefined ? undefined : (JSON.parse(text) as T);
    } catch {
      throw new PermanentError("STORAGE_FAILURE", `Cannot ${operation.verb} ${path}: the server is not WebHDFS.`);
    }
  });
}

export async function textOf(path: string, response: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  for await (const chunk of bodyChunks(path, response)) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}

function remoteException(text: string): { exception: string; message: string } {
  try {
    const { exception, message } = (JSON.parse(text) as { RemoteException: Record<string, string> }).RemoteException;
    return { exception, message: (message ?? exception).split("\n")[0].replace(/\.$/, "") };
  } catch {
    return { exception: "", message: "" };
  }
}
