import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** An HTTP server that ends with the running test. Gives its origin. */
export async function serve(handle) {
  const server = createServer(handle).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Answers as a file server does, with the range that was asked for. */
export function sendFile(request, response, content, headers = {}) {
  const bytes = Buffer.from(content);
  const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? "")?.map(Number) ?? [];
  if (first === undefined) return response.writeHead(200, headers).end(bytes);
  if (first >= bytes.length) return response.writeHead(416, { "content-range": `bytes */${bytes.length}` }).end();
  const part = bytes.subarray(first, last + 1);
  const range = `bytes ${first}-${first + part.length - 1}/${bytes.length}`;
  return response.writeHead(206, { ...headers, "content-range": range, "content-length": part.length }).end(part);
}

/**
 * Stands in front of a server and records the requests. `meddle` may answer one itself, and says so by giving a truthy
 * value; `forward` gets the real answer.
 */
export async function proxyTo(origin, meddle = () => false) {
  const requests = [];
  const url = await serve(async (request, response) => {
    const body = await buffer(request);
    requests.push({ method: request.method, url: request.url, headers: request.headers, bytes: body.length });
    const forward = async () => {
      const headers = Object.entries(request.headers).filter(([name]) => name !== "expect" && name !== "connection");
      const answer = await fetch(origin + request.url, {
        method: request.method,
        headers,
        body: body.length > 0 ? body : undefined,
      });
      return {
        status: answer.status,
        headers: Object.fromEntries(answer.headers),
        body: Buffer.from(await answer.arrayBuffer()),
      };
    };
    if (await meddle(request, response, forward)) return;
    const answer = await forward();
    response.writeHead(answer.status, answer.headers).end(answer.body);
  });
  return { url, requests };
}
