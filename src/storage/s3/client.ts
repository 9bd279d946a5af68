/** An S3 client for each bucket, made from the settings and from AWS's standard configuration. */
import { S3Client, type S3ClientConfig } from "@aws-sdk/client-s3";
import type { Conf } from "../../config/conf.js";
import { PermanentError } from "../../config/errors.js";
import { storageSettings } from "../remote/settings.js";
import { attemptLimit, silenceLimitMs } from "../remote/transfer.js";
import { regionNamedBy } from "./errors.js";

/** Hadoop's providers whose credentials the settings or the standard chain find too. */
const USUAL_PROVIDER =
  /\.(Simple|Temporary|Default|Environment|Profile|WebIdentity|Container|EC2|IAMInstance|InstanceProfile)\w*$/;

/** Above what is ever in flight, since a request that waits for a socket would run into its timeout. */
const MAX_SOCKETS = 512;

interface Clients {
  usual: Promise<S3Client>;
  /** For the buckets that turned out to be in another region. */
  byBucket: Map<string, S3Client>;
}

const clientsByConf = new WeakMap<Conf, Clients>();

/** Runs a request, and again in the bucket's own region if the answer names another. */
export async function withClient<T>(bucket: string, request: (client: S3Client) => Promise<T>): Promise<T> {
  const conf = storageSettings();
  const clients: Clients = clientsByConf.get(conf) ?? { usual: usualClient(conf), byBucket: new Map() };
  clientsByConf.set(conf, clients);
  const client = clients.byBucket.get(bucket) ?? (await clients.usual);
  try {
    return await request(client);
  } catch (error) {
    const region = regionNamedBy(error);
    if (region === undefined || region === (await client.config.region())) throw error;
    const moved = newClient(conf, region);
    clients.byBucket.set(bucket, moved);
    return request(moved);
  }
}

async function usualClient(conf: Conf): Promise<S3Client> {
  const region = conf.read("spark.hadoop.fs.s3a.endpoint.region") || process.env.AWS_REGION;
  const client = newClient(conf, region || process.env.AWS_DEFAULT_REGION || undefined);
  return client.config.region().then(
    () => client,
    () => newClient(conf, "us-east-1"),
  );
}

function newClient(conf: Conf, region: string | undefined): S3Client {
  // The pinned release runs on Node 20, so its notice about later ones is of no use to our users.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";
  const endpoint = endpointOf(conf);
  const isAws = endpoint === undefined || /\.amazonaws\.com(\.cn)?$/.test(new URL(endpoint).hostname);
  return new S3Client({
    region,
    endpoint,
    forcePathStyle: conf.read("spark.hadoop.fs.s3a.path.style.access") ?? !isAws,
    maxAttempts: attemptLimit(),
    requestHandler: {
      connectionTimeout: Math.min(10_000, silenceLimitMs()),
      socketTimeout: silenceLimitMs(),
      httpAgent: { maxSockets: MAX_SOCKETS },
      httpsAgent: { maxSockets: MAX_SOCKETS },
    },
    // Many compatible servers refuse the newer checksums. The signature covers each body's hash anyway.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    ...credentialsOf(conf),
  });
}

function endpointOf(conf: Conf): string | undefined {
  const given =
    conf.read("spark.hadoop.fs.s3a.endpoint") || process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL;
  if (!given) return undefined;
  const scheme = conf.read("spark.hadoop.fs.s3a.connection.ssl.enabled") ? "https" : "http";
  const endpoint = given.includes("://") ? given : `${scheme}://${given}`;
  if (!/^https?:/i.test(endpoint) || !URL.canParse(endpoint)) {
    throw badSetting(
      "The S3 endpoint is not a URL. Set spark.hadoop.fs.s3a.endpoint to one such as http://minio:9000.",
    );
  }
  // Hadoop's default. As an endpoint it would hold every bucket to one region.
  return new URL(endpoint).hostname === "s3.amazonaws.com" ? undefined : endpoint;
}

function credentialsOf(conf: Conf): S3ClientConfig {
  const providers = conf.read("spark.hadoop.fs.s3a.aws.credentials.provider") ?? [];
  const unknown = providers.find((name) => !USUAL_PROVIDER.test(name) && !name.includes(".Anonymous"));
  if (unknown) {
    throw badSetting(
      `The credentials provider ${unknown} is not available. Remove spark.hadoop.fs.s3a.aws.credentials.provider, ` +
        "and give keys, a profile (AWS_PROFILE) or a role as for any AWS program.",
    );
  }
  const accessKeyId = conf.read("spark.hadoop.fs.s3a.access.key");
  const secretAccessKey = conf.read("spark.hadoop.fs.s3a.secret.key");
  if (accessKeyId && secretAccessKey) {
    const sessionToken = conf.read("spark.hadoop.fs.s3a.session.token") || undefined;
    return { credentials: { accessKeyId, secretAccessKey, sessionToken } };
  }
  if (accessKeyId || secretAccessKey) {
    throw badSetting("Set both spark.hadoop.fs.s3a.access.key and spark.hadoop.fs.s3a.secret.key, or neither.");
  }
  if (!providers[0]?.includes(".Anonymous")) return {};
  return {
    credentials: { accessKeyId: "", secretAccessKey: "" },
    signer: { sign: (request) => Promise.resolve(request) },
  };
}

function badSetting(message: string): PermanentError {
  return new PermanentError("INVALID_CONF_VALUE", message);
}
