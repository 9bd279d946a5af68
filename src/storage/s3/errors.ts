/** What S3's failures mean, in words for the user. */
import { codeOf, FiresteelError, messageOf, PermanentError } from "../../config/errors.js";
import { networkProblem } from "../remote/transfer.js";

interface Failure {
  name?: string;
  Region?: string;
  $metadata?: { httpStatusCode?: number };
  $response?: { headers?: Record<string, string | undefined> };
}

const GIVE_CREDENTIALS =
  "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY (on Kubernetes with spec.envFrom), AWS_PROFILE, or " +
  "spark.hadoop.fs.s3a.access.key and .secret.key.";

const SET_REGION = "the bucket is in another region. Set AWS_REGION or spark.hadoop.fs.s3a.endpoint.region.";

const LASTING: Record<string, [errorClass: string, explanation: string] | undefined> = {
  NoSuchBucket: ["PATH_NOT_FOUND", "the bucket does not exist. Check its name and the endpoint, or create it."],
  InvalidBucketName: ["INVALID_PATH", "that is not a valid name for a bucket."],
  KeyTooLongError: ["INVALID_PATH", "the name is too long. Choose a shorter one."],
  CredentialsProviderError: [
    "PERMISSION_DENIED",
    `no AWS credentials were found. ${GIVE_CREDENTIALS} For a public bucket, set ` +
      "spark.hadoop.fs.s3a.aws.credentials.provider to org.apache.hadoop.fs.s3a.AnonymousAWSCredentialsProvider.",
  ],
  InvalidAccessKeyId: ["PERMISSION_DENIED", `the server does not know the access key. ${GIVE_CREDENTIALS}`],
  SignatureDoesNotMatch: ["PERMISSION_DENIED", `the secret key does not fit the access key. ${GIVE_CREDENTIALS}`],
  ExpiredToken: ["PERMISSION_DENIED", "the session token has expired. Get new credentials."],
  InvalidToken: ["PERMISSION_DENIED", "the session token is not valid. Get new credentials."],
  InvalidObjectState: ["PERMISSION_DENIED", "the object is archived. Restore it first."],
  PermanentRedirect: ["STORAGE_FAILURE", SET_REGION],
  AuthorizationHeaderMalformed: ["STORAGE_FAILURE", SET_REGION],
  NotImplemented: [
    "UNSUPPORTED_FILE_SYSTEM",
    "the server lacks a part of the S3 API. Writing needs multipart uploads and PUT with If-None-Match.",
  ],
};

const DENIED: [string, string] = [
  "PERMISSION_DENIED",
  "access is denied. Check the credentials and the bucket's policy: reading needs s3:ListBucket and s3:GetObject, " +
    "and writing also s3:PutObject, s3:DeleteObject and s3:AbortMultipartUpload.",
];

export function statusOf(error: unknown): number | undefined {
  return (error as Failure | undefined)?.$metadata?.httpStatusCode;
}

/** An object or an upload that is not there, in a bucket that is. */
export function isMissing(error: unknown): boolean {
  return statusOf(error) === 404 && (error as Failure).name !== "NoSuchBucket";
}

export function regionNamedBy(error: unknown): string | undefined {
  if (statusOf(error) !== 301 && statusOf(error) !== 400) return undefined;
  const { Region, $response } = error as Failure;
  return $response?.headers?.["x-amz-bucket-region"] ?? Region;
}

/** The SDK's error is not kept as a cause: it holds the request, with its keys and tokens. */
export function explain(verb: string, path: string, error: unknown): FiresteelError {
  if (error instanceof FiresteelError) return error;
  const { name = "" } = error as Failure;
  const status = statusOf(error);
  const lasting = LASTING[status === 301 ? "PermanentRedirect" : name] ?? (status === 403 ? DENIED : undefined);
  if (lasting) return new PermanentError(lasting[0], `Cannot ${verb} ${path}: ${lasting[1]}`);
  const problem =
    status === undefined || codeOf(error) !== undefined
      ? `the S3 endpoint cannot be reached (${networkProblem(error)}). ` +
        "Check the network, and spark.hadoop.fs.s3a.endpoint or AWS_ENDPOINT_URL."
      : `S3 answered ${status} ${name}: ${messageOf(error).split("\n")[0]}`;
  const isLasting = status === 400 && name !== "RequestTimeout";
  return new (isLasting ? PermanentError : FiresteelError)("STORAGE_FAILURE", `Cannot ${verb} ${path}: ${problem}`);
}
