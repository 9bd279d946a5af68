import {
  CreateBucketCommand,
  GetObjectCommand,
  ListMultipartUploadsCommand,
  paginateListObjectsV2,
  PutObjectCommand,
  S3Client,
} from "@aws-sdk/client-s3";
import { python } from "./environment.js";
import { startServer } from "./process.js";

// moto checks a condition and then writes, so it is given one request at a time: S3's conditional writes are atomic.
export const SERVE = `
import logging, os, sys, threading
from moto.server import create_backend_app
from werkzeug.serving import make_server
logging.getLogger("werkzeug").setLevel(logging.ERROR)
app, lock = create_backend_app("s3"), threading.Lock()
def one_at_a_time(environ, respond):
    with lock:
        return list(app(environ, respond))
server = make_server(sys.argv[1], int(sys.argv[2]), one_at_a_time, threaded=True)
threading.Thread(target=server.serve_forever, daemon=True).start()
print("listening on", server.server_port, flush=True)
sys.stdin.read()
os._exit(0)
`;

export const credentials = { accessKeyId: "test-access", secretAccessKey: "test-hush" };

export const s3Settings = (endpoint) => ({
  "spark.hadoop.fs.s3a.endpoint": endpoint,
  "spark.hadoop.fs.s3a.endpoint.region": "us-east-1",
  "spark.hadoop.fs.s3a.access.key": credentials.accessKeyId,
  "spark.hadoop.fs.s3a.secret.key": credentials.secretAccessKey,
});

/** moto on a loopback port. Give a session its `settings`, or a process its `env`. */
export async function startS3() {
  process.env.AWS_EC2_METADATA_DISABLED = "true";
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";
  const server = await startServer(python(), ["-c", SERVE, "127.0.0.1", "0"]);
  const endpoint = `http://127.0.0.1:${server.port}`;
  const client = new S3Client({ endpoint, credentials, region: "us-east-1", forcePathStyle: true });
  const placeOf = (url) => {
    const [, Bucket, Key] = /^\w+:\/\/([^/]+)\/?(.*)$/s.exec(url);
    return { Bucket, Key };
  };
  let buckets = 0;
  return {
    endpoint,
    client,
    settings: s3Settings(endpoint),
    env: {
      AWS_ENDPOINT_URL: endpoint,
      AWS_ACCESS_KEY_ID: credentials.accessKeyId,
      AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
      AWS_EC2_METADATA_DISABLED: "true",
    },

    /** Such as `s3://bucket-1`. */
    async newBucket() {
      const Bucket = `bucket-${++buckets}`;
      await client.send(new CreateBucketCommand({ Bucket }));
      return `s3://${Bucket}`;
    },

    put: (url, Body) =>
      client.send(new PutObjectCommand({ ...placeOf(url), Body, ContentLength: Buffer.byteLength(Body) })),

    async get(url) {
      const { Body } = await client.send(new GetObjectCommand(placeOf(url)));
      return Buffer.from(await Body.transformToByteArray());
    },

    /** The keys that start with the URL's. */
    async keys(url) {
      const { Bucket, Key: Prefix } = placeOf(url);
      const keys = [];
      for await (const page of paginateListObjectsV2({ client }, { Bucket, Prefix }))
        keys.push(...(page.Contents ?? []).map(({ Key }) => Key));
      return keys;
    },

    /** The keys of the bucket's uploads that are neither completed nor aborted. */
    async uploads(url) {
      const { Uploads = [] } = await client.send(new ListMultipartUploadsCommand({ Bucket: placeOf(url).Bucket }));
      return Uploads.map(({ Key }) => Key);
    },

    async stop() {
      client.destroy();
      await server.stop();
    },
  };
}
