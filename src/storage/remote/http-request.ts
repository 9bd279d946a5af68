/** One HTTP exchange. Not `fetch`, which would unpack a `.gz` file that a server labels as encoded. */
import { request as plainRequest, type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import { request as secureRequest } from "node:https";
import { codeOf, PermanentError } from "../../config/errors.js";
import type { Chunks } from "../contract.js";
import { networkProblem, PassingFault, silenceLimitMs } from "./transfer.js";

const MAX_REDIRECTS = 10;

export interface Exchange {
  /** How a message about its failure starts, such as `Cannot read …`. The URL may hold secrets. */
  failure: string;
  method?: string;
  headers?: OutgoingHttpHeaders;
  body?: Chunks;
}

/** An error from `body` is the caller's own, and passes unchanged. */
export function exchange(url: URL, { failure, method, headers, body }: Exchange): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const send = url.protocol === "https:" ? secureRequest : plainRequest;
    const request = send(url, { method, headers: { "user-agent": "firesteel", ...headers } });
    // Only the server's silence counts: the body's source may take its time, and a response has its own watchdog.
    let watchdog: NodeJS.Timeout | undefined;
    const waitForServer = (): void => {
      watchdog = setTimeout(() => request.destroy(new Error("it does not answer")), silenceLimitMs());
    };
    request.on("response", (response) => (clearTimeout(watchdog), resolve(response)));
    request.on("close", () => clearTimeout(watchdog));
    request.on("error", (error) => reject(unreachable(failure, url, error)));

    const writeBody = async (): Promise<void> => {
      for await (const chunk of body ?? []) {
        if (request.destroyed) return;
        waitForServer();
        await new Promise<void>((done) => {
          request.once("close", done).write(chunk, () => (request.off("close", done), done()));
        });
        clearTimeout(watchdog);
      }
      if (!request.end().destroyed) waitForServer();
    };
    writeBody().catch((error: Error) => (reject(error), request.destroy()));
  });
}

function unreachable(failure: string, url: URL, error: Error): Error {
  if (/CERT|SIGNATURE/.test(codeOf(error) ?? "")) {
    const remedy = "If its authority is your own, name that certificate in NODE_EXTRA_CA_CERTS.";
    const message = `${failure}: the certificate of ${url.host} is not trusted (${error.message}). ${remedy}`;
    return new PermanentError("STORAGE_FAILURE", message);
  }
  return new PassingFault(`${failure}: ${url.host} cannot be reached (${networkProblem(error)}).`);
}

export function redirectOf(response: IncomingMessage, from: URL): URL | undefined {
  const { location } = response.headers;
  if (![301, 302, 303, 307, 308].includes(response.statusCode ?? 0) || location === undefined) return undefined;
  return URL.canParse(location, from.href) ? new URL(location, from) : undefined;
}

/** Follows redirects. A password stays with its own server, and HTTPS is never given up. */
export async function get(first: URL, options: Omit<Exchange, "method" | "body">): Promise<IncomingMessage> {
  for (let [url, redirects] = [first, 0]; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await exchange(url, options);
    const next = redirectOf(response, url);
    if (!next) return response;
    response.on("error", () => undefined).resume();
    if (next.protocol !== "https:" && next.protocol !== url.protocol) {
      const problem = `it redirects from ${url.protocol}// to ${next.protocol}//, which is not followed.`;
      throw new PermanentError("STORAGE_FAILURE", `${options.failure}: ${problem}`);
    }
    if (next.origin === url.origin) [next.username, next.password] = [url.username, url.password];
    url = next;
  }
  throw new PermanentError("STORAGE_FAILURE", `${options.failure}: it redirects more than ${MAX_REDIRECTS} times.`);
}

export function mayPass(status: number): boolean {
  return status === 408 || status === 429 || (status >= 500 && status !== 501);
}
