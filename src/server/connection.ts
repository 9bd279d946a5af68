import type { Socket } from "node:net";
import { logLine } from "../config/log.js";
import type { Access } from "./access.js";
import { CALLS, type Call, type Method } from "./calls.js";
import type { Client, ClientSession } from "./client-session.js";
import { failureOf, ServerError } from "./failures.js";
import { answer } from "./service.js";
import type { Sessions } from "./sessions.js";
import { ProtocolError, sourceOf, type ByteSource } from "./thrift/byte-source.js";
import { encodeMessage, fault, FAULT, KIND, readEnvelope, VERSION, type Envelope } from "./thrift/envelope.js";
import { encodeStep, frame, readStep, SASL, unframed } from "./thrift/sasl.js";
import { Input, WIRE, type Limits } from "./thrift/wire.js";

const LIMITS: Limits = { bytes: 4 * 1024 * 1024, values: 10_000 };
const LIMITS_BEFORE_LOGIN: Limits = { bytes: 64 * 1024, values: 1000 };
const LOGIN_MS = 15_000;
/** How long a client that is turned away may go on sending. Closing on unread bytes would lose the reason. */
const LINGER_MS = 2000;

const NOT_HTTP =
  "HTTP/1.1 400 Bad Request\r\nConnection: close\r\nContent-Type: text/plain\r\n\r\n" +
  "This port speaks HiveServer2's binary transport, not HTTP. Remove transportMode=http from the URL.\n";

/** One socket: its login, and then its calls, one at a time. */
export class Connection implements Client {
  user: string | undefined;
  readonly sessions = new Set<ClientSession>();
  private readonly raw: ByteSource;
  private isFramed: boolean = false;
  /** What a refusal answers. Clients wait for a reply to the call that they sent last. */
  private current: Envelope = { kind: KIND.call, method: "", sequence: 0 };

  constructor(
    readonly socket: Socket,
    private readonly access: Access,
    private readonly registry: Sessions,
  ) {
    this.raw = sourceOf(socket);
    socket.on("error", () => socket.destroy());
    socket.once("close", () => this.closeSessions());
  }

  /** Resolves when the connection is over, for whatever reason. */
  async serve(): Promise<void> {
    const deadline = setTimeout(() => this.user === undefined && this.close(), LOGIN_MS);
    try {
      const source = await this.negotiate();
      if (source) await this.answerCalls(source);
      this.closeSessions();
      this.socket.end();
      setTimeout(() => this.socket.destroy(), LINGER_MS).unref();
      for (;;) await this.raw.some(Infinity);
    } catch (error) {
      const hasGone = this.socket.destroyed || this.socket.readableEnded;
      if (!hasGone) this.report(error);
    } finally {
      clearTimeout(deadline);
      this.close();
    }
  }

  close(): void {
    this.socket.destroy();
    this.closeSessions();
  }

  /** The first byte tells SASL from bare Thrift, so one port serves both. */
  private async negotiate(): Promise<ByteSource | undefined> {
    const first = await this.raw.peek();
    if (first === VERSION[0]) return this.raw;
    if (/[A-Z]/.test(String.fromCharCode(first))) return void this.socket.write(NOT_HTTP);
    try {
      if (first !== SASL.start)
        throw new ProtocolError(
          "Use the binary transport with SASL PLAIN or auth=noSasl, and ssl=true only if the server has a certificate.",
        );
      await this.logIn();
    } catch (error) {
      if (!(error instanceof ProtocolError || error instanceof ServerError)) throw error;
      this.report(error);
      return void this.socket.write(encodeStep(SASL.bad, failureOf(error).message));
    }
    await this.send(encodeStep(SASL.complete));
    this.isFramed = true;
    return unframed(this.raw, LIMITS.bytes);
  }

  private async logIn(): Promise<void> {
    if ((await readStep(this.raw)).text !== "PLAIN") {
      throw new ProtocolError("The only SASL mechanism here is PLAIN. Connect with a user name and a password.");
    }
    const [, user, password, ...more] = (await readStep(this.raw)).text.split("\0");
    if (password === undefined || more.length > 0)
      throw new ProtocolError("The login is not in the form of SASL PLAIN.");
    this.access.checkPassword(password);
    this.user = user;
  }

  private async answerCalls(source: ByteSource): Promise<void> {
    try {
      do await this.answerCall(new Input(source, this.user === undefined ? LIMITS_BEFORE_LOGIN : LIMITS));
      while (this.user !== undefined);
      this.report(new ServerError("AUTHENTICATION_FAILED", "Its first call did not log in."));
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      this.report(error);
      void this.sendFault(FAULT.protocol, failureOf(error).message);
    }
  }

  private async answerCall(input: Input): Promise<void> {
    this.current = { ...this.current, sequence: (this.current.sequence + 1) | 0 };
    const { kind, method } = (this.current = await readEnvelope(input));
    if (kind !== KIND.call) throw new ProtocolError("A client may send only calls.");
    if (!Object.hasOwn(CALLS, method)) {
      await input.skip(WIRE.struct);
      return this.sendFault(FAULT.unknownMethod, `Invalid method name: '${method}'`);
    }
    const { args, result } = CALLS[method as Method] as Call<object, object>;
    const { request = {} } = await args.read(input);
    const response = await answer(method as Method, request, {
      access: this.access,
      sessions: this.registry,
      client: this,
    });
    await this.send(encodeMessage({ ...this.current, kind: KIND.reply }, result, { response }));
  }

  private sendFault(type: number, message: string): Promise<void> {
    return this.send(encodeMessage({ ...this.current, kind: KIND.exception }, fault, { type, message }));
  }

  /** Waits for the socket to take it, so a client that does not read piles nothing up. */
  private send(bytes: Buffer): Promise<void> {
    return new Promise((resolve) => this.socket.write(this.isFramed ? frame(bytes) : bytes, () => resolve()));
  }

  private closeSessions(): void {
    for (const session of this.sessions) session.close();
  }

  private report(error: unknown): void {
    logLine(`Turned away ${this.socket.remoteAddress}: ${failureOf(error).message}`);
  }
}
