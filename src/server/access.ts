/** Who can reach the server, and who may use it. */
import { createHash, timingSafeEqual } from "node:crypto";
import { lookup } from "node:dns/promises";
import { readFile } from "node:fs/promises";
import { BlockList, isIPv6 } from "node:net";
import { createSecureContext } from "node:tls";
import { FiresteelError, messageOf } from "../config/errors.js";
import { decodeText } from "../config/text-decoding.js";
import { ServerError } from "./failures.js";

export const PASSWORD_VARIABLE = "FIRESTEEL_SQL_PASSWORD";

export interface AccessOptions {
  host?: string;
  passwordFile?: string;
  tlsCert?: string;
  tlsKey?: string;
}

export interface Access {
  /** Undefined is every address of the machine. */
  readonly address: string | undefined;
  readonly isLoopback: boolean;
  readonly tls: { cert: Buffer; key: Buffer } | undefined;
  /** Throws unless the client may come in. */
  checkPassword(given: string | undefined): void;
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

function invalid(message: string): FiresteelError {
  return new FiresteelError("INVALID_SERVER_OPTION", message);
}

async function read(what: string, path: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (error) {
    throw invalid(`Cannot read the ${what} from ${path}: ${messageOf(error)}`);
  }
}

async function passwordFrom(file: string | undefined): Promise<string | undefined> {
  const variable = process.env[PASSWORD_VARIABLE];
  // Executors inherit the environment, and have no use for it.
  delete process.env[PASSWORD_VARIABLE];
  const password = file === undefined ? variable : decodeText(await read("password", file)).replace(/[\r\n]+$/, "");
  if (password === "")
    throw invalid(`The password in ${file ?? PASSWORD_VARIABLE} is empty. Put a long, random one there.`);
  return password;
}

async function tlsFrom({ tlsCert, tlsKey }: AccessOptions): Promise<Access["tls"]> {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (tlsCert === undefined || tlsKey === undefined) throw invalid("TLS needs both --tls-cert and --tls-key.");
  const tls = { cert: await read("certificate", tlsCert), key: await read("key", tlsKey) };
  try {
    if (tls.cert.length === 0 || tls.key.length === 0) throw new Error("a file is empty");
    createSecureContext(tls);
  } catch (error) {
    throw invalid(
      `Cannot use ${tlsCert} and ${tlsKey}: ${messageOf(error)}. Give a certificate and its unencrypted key, in PEM.`,
    );
  }
  return tls;
}

async function addressOf(host: string): Promise<string> {
  const found = host === "" ? undefined : await lookup(host).catch(() => undefined);
  if (found) return found.address;
  throw invalid(`There is no host "${host}". Give --host a name or an address of this machine.`);
}

/** Digests have one length, so the time of a comparison says nothing of the password's. */
function digestOf(password: string): Buffer {
  return createHash("sha256").update(password).digest();
}

export async function settleAccess(options: AccessOptions): Promise<Access> {
  const password = await passwordFrom(options.passwordFile);
  const digest = password === undefined ? undefined : digestOf(password);
  const host = options.host ?? (digest ? undefined : "127.0.0.1");
  const address = host === undefined ? undefined : await addressOf(host);
  const isLoopback = address !== undefined && LOOPBACK.check(address, isIPv6(address) ? "ipv6" : "ipv4");
  if (!isLoopback && !digest) {
    throw invalid(
      `Other machines can reach ${host}, and a client can read and write this one's files. ` +
        `Set a password with ${PASSWORD_VARIABLE} or --password-file, or leave out --host.`,
    );
  }
  return {
    address,
    isLoopback,
    tls: await tlsFrom(options),
    checkPassword(given) {
      if (!digest || timingSafeEqual(digest, digestOf(given ?? ""))) return;
      throw new ServerError(
        "AUTHENTICATION_FAILED",
        "The password is wrong or missing. Give the server's password, with any user name.",
      );
    },
  };
}
