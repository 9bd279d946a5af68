import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, chownSync, readdirSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import mysql from "mysql2/promise";
import pg from "pg";

const run = promisify(execFile);
const HOST = "127.0.0.1";

/** The account that owns the database `shop` on either server. */
export const ACCOUNT = { user: "ada", password: "s3cret pass&word" };

export async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Neither server runs as root. Each gets a certificate for localhost that signs itself. */
async function home() {
  const folder = await mkdtemp(join(tmpdir(), "database-"));
  const [key, certificate] = [join(folder, "server.key"), join(folder, "server.crt")];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost -days 2";
  await run("openssl", [...request.split(" "), "-keyout", key, "-out", certificate]);
  chmodSync(key, 0o600);
  const owner = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : undefined;
  if (owner) for (const path of [folder, key, certificate]) chownSync(path, owner.uid, owner.gid);
  return { folder, key, certificate, port: await freePort(), options: { cwd: folder, ...owner } };
}

async function serve({ folder, options }, command, args, connect, signal) {
  const server = spawn(command, args, { ...options, stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(server, "exit");
  let log = "";
  server.stderr.on("data", (text) => (log = (log + text).slice(-4000)));
  for (;;) {
    const client = await connect().catch(() => undefined);
    if (server.exitCode !== null) throw new Error(`${command} ended:\n${log}`);
    const stop = async () => {
      await client.end();
      server.kill(signal);
      await ended;
      await rm(folder, { recursive: true, force: true });
    };
    if (client) return { client, stop };
    await sleep(50);
  }
}

/** Debian's postgresql. `query` gives rows as arrays. */
export async function startPostgres() {
  const place = await home();
  const { folder, port, key, certificate } = place;
  const bin = join("/usr/lib/postgresql", readdirSync("/usr/lib/postgresql").sort().at(-1), "bin");
  const setUp = "-D data -U root -E UTF8 --no-sync --auth-local=trust --auth-host=scram-sha-256 --locale=C";
  await run(join(bin, "initdb"), [...setUp.split(" "), "--locale-provider=icu", "--icu-locale=en"], place.options);
  const settings = { listen_addresses: HOST, port, unix_socket_directories: folder, fsync: "off", ssl: "on" };
  const all = { ...settings, ssl_key_file: key, ssl_cert_file: certificate, timezone: "Asia/Kathmandu" };
  const args = ["-D", "data", ...Object.entries(all).map(([name, value]) => `--${name}=${value}`)];
  const connect = (database) => new pg.Client({ host: folder, port, user: "root", database }).connect();
  const server = await serve(place, join(bin, "postgres"), args, () => connect("postgres"), "SIGQUIT");
  await server.client.query(`CREATE ROLE ${ACCOUNT.user} LOGIN PASSWORD '${ACCOUNT.password}'`);
  await server.client.query(`CREATE DATABASE shop OWNER ${ACCOUNT.user}`);
  const client = await connect("shop");
  await client.query(`SET ROLE ${ACCOUNT.user}`);
  return {
    url: `jdbc:postgresql://${HOST}:${port}/shop`,
    certificate,
    query: async (text) => [await client.query({ text, rowMode: "array" })].flat().at(-1).rows,
    stop: () => client.end().then(server.stop),
  };
}

/** Debian's mariadb-server. `query` acts as root, and gives rows as arrays. */
export async function startMariaDb() {
  const place = await home();
  const { folder, port, key, certificate } = place;
  const socketPath = join(folder, "socket");
  const common = ["--no-defaults", `--datadir=${folder}/data`, "--innodb-log-file-size=8M"];
  const setUp = [...common, "--auth-root-authentication-method=normal", "--skip-test-db"];
  await run("mariadb-install-db", setUp, place.options);
  const args = [
    ...common,
    ...[`--bind-address=${HOST}`, `--port=${port}`, `--socket=${socketPath}`, "--skip-name-resolve"],
    ...[`--ssl-key=${key}`, `--ssl-cert=${certificate}`, "--character-set-server=utf8mb4"],
    ...["--innodb-flush-log-at-trx-commit=0", "--default-time-zone=+05:45"],
  ];
  const connect = () => mysql.createConnection({ socketPath, user: "root", multipleStatements: true });
  const { client, stop } = await serve(place, "/usr/sbin/mariadbd", args, connect, "SIGKILL");
  await client.query(`CREATE DATABASE shop; USE shop;
    GRANT ALL ON shop.* TO '${ACCOUNT.user}'@'%' IDENTIFIED BY '${ACCOUNT.password}'`);
  return {
    url: `jdbc:mysql://${HOST}:${port}/shop`,
    certificate,
    query: async (sql) => (await client.query({ sql, rowsAsArray: true }))[0],
    stop,
  };
}
