/** What `main.sqlServer` needs beyond any application's objects: a password, a port and a Service. */
import { createHmac } from "node:crypto";
import { posix } from "node:path";
import { messageOf } from "../config/errors.js";
import type { ApiClient } from "../kube/api-client.js";
import type { Application, ApplicationSpec } from "../kube/application-schema.js";
import { driverPaths, SQL_PORT } from "../kube/driver-plan.js";
import { services } from "../kube/kinds.js";
import type { Manifest } from "../kube/objects.js";
import { driverSelector, ensureLasting, isRefusal, lastingMetadata } from "./lasting-objects.js";
import { namesOf } from "./names.js";
import { lookingAgainBy, withChanges, type Verdict } from "./verdict.js";

/** The Service of a deleted application of the same name may still be there. */
const TRY_AGAIN_MS = 5000;
const GENERATED_KEY = "password";

type Server = NonNullable<ApplicationSpec["main"]["sqlServer"]>;

/** The Service sends no client to a driver until it listens. */
export const sqlContainerParts = {
  port: { name: "sql", containerPort: SQL_PORT },
  readinessProbe: { tcpSocket: { port: SQL_PORT }, periodSeconds: 2, timeoutSeconds: 5 },
};

function passwordOf(application: Application, { passwordSecret }: Server): { name: string; key: string } {
  return passwordSecret ?? { name: namesOf(application, 0).sqlSecret, key: GENERATED_KEY };
}

/** Only the first attempt's is stored, so clients keep one password through restarts and edits. */
export function generatedPassword(application: Application, attemptSecret: string): Manifest {
  const password = createHmac("sha256", attemptSecret).update("sql-server").digest("hex").slice(0, 32);
  const metadata = lastingMetadata(application, namesOf(application, 0).sqlSecret);
  return { metadata, immutable: true, stringData: { [GENERATED_KEY]: password } };
}

export function sqlMounts(application: Application, server: Server): { name: string; path: string; source: object }[] {
  const { name: secretName, key } = passwordOf(application, server);
  const { dir, base } = posix.parse(driverPaths.sqlPassword);
  const password = {
    name: "sql-password",
    path: dir,
    source: { secret: { secretName, items: [{ key, path: base }] } },
  };
  if (server.tlsSecret === undefined) return [password];
  return [
    password,
    { name: "sql-tls", path: driverPaths.sqlTls, source: { secret: { secretName: server.tlsSecret } } },
  ];
}

/** Makes a running application's Service, and has its status say how to connect. */
export async function withSqlService(
  api: ApiClient,
  application: Application,
  server: Server | undefined,
  verdict: Verdict,
): Promise<Verdict> {
  if (!server) return withChanges(verdict, { sqlServer: undefined });
  const service = namesOf(application, 0).sql;
  try {
    const spec = { selector: driverSelector(application), ports: [{ name: "sql", port: SQL_PORT }] };
    if (!application.status?.sqlServer) await ensureLasting(api, services, application, service, spec);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const cause = { reason: "ServiceRefused", message: `Clients cannot reach the SQL server. ${messageOf(error)}` };
    return lookingAgainBy({ ...verdict, cause }, TRY_AGAIN_MS);
  }
  const address = `${service}.${application.metadata.namespace}.svc:${SQL_PORT}`;
  const url = `jdbc:hive2://${address}/${server.tlsSecret === undefined ? "" : ";ssl=true"}`;
  return withChanges(verdict, { sqlServer: { url, service, passwordSecret: passwordOf(application, server).name } });
}
