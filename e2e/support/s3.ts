import { inject } from "vitest";
import { credentials, SERVE } from "../../test/servers/s3.js";
import { run } from "./commands.js";
import type { newNamespace } from "./namespace.js";

const PORT = 5000;

const CONNECT = `
import boto3, json, sys
s3 = boto3.client("s3", endpoint_url="http://127.0.0.1:${PORT}", region_name="us-east-1",
                  aws_access_key_id="${credentials.accessKeyId}", aws_secret_access_key="${credentials.secretAccessKey}")
given = json.loads(sys.argv[1])
`;

/** A given cluster may be unable to pull images, so its nodes borrow this machine's Python and the libraries it links. */
async function motoParts() {
  const { PYTHON: python, E2E_KUBECONFIG: givenCluster } = process.env;
  if (!python || !givenCluster) return { image: "motoserver/moto:5.2.7", python: "python", folders: [] };
  const where = `import sys, sysconfig; print(sys.prefix, sys.base_prefix, "/usr/lib/" + sysconfig.get_config_var("MULTIARCH"), sep="\\n")`;
  const folders = (await run(python, ["-c", where])).trim().split("\n");
  return { image: inject("image"), python, folders: [...new Set(folders)] };
}

/** Runs moto in a pod of a privileged namespace, with its credentials in the Secret `s3`. */
export async function startS3Pod(namespace: Awaited<ReturnType<typeof newNamespace>>) {
  const { image, python, folders } = await motoParts();
  const container = {
    name: "s3",
    image,
    command: [python, "-c", SERVE, "0.0.0.0", String(PORT)],
    // The server ends with its standard input.
    stdin: true,
    env: [{ name: "AWS_EC2_METADATA_DISABLED", value: "true" }],
    volumeMounts: folders.map((mountPath, index) => ({ name: `host-${index}`, mountPath, readOnly: true })),
    readinessProbe: { tcpSocket: { port: PORT }, periodSeconds: 1 },
    securityContext: { runAsUser: 0 },
  };
  const volumes = folders.map((path, index) => ({ name: `host-${index}`, hostPath: { path } }));
  const spec = { containers: [container], volumes, terminationGracePeriodSeconds: 0 };
  await namespace.apply({ apiVersion: "v1", kind: "Pod", metadata: { name: "s3" }, spec });
  await namespace.kubectl("wait", "--for=condition=Ready", "pod/s3", "--timeout=3m");
  const ip = await namespace.kubectl("get", "pod", "s3", "-o", "jsonpath={.status.podIP}");
  const stringData = {
    AWS_ACCESS_KEY_ID: credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
    AWS_EC2_METADATA_DISABLED: "true",
  };
  await namespace.apply({ apiVersion: "v1", kind: "Secret", metadata: { name: "s3" }, stringData });
  return {
    endpoint: `http://${ip}:${PORT}`,
    /** Runs Python that has a boto3 client `s3` and `given`, and gives what it prints. */
    boto: (code: string, given: object = {}) =>
      namespace.kubectl("exec", "s3", "--", python, "-c", CONNECT + code, JSON.stringify(given)),
  };
}
