/** What holds for every database that is a server. */
import { inspect } from "node:util";
import { expect, test, vi } from "vitest";
import { ACCOUNT, freePort } from "../servers/databases.js";
import { recordOutput } from "../sql/sessions.js";

/** @param subject Also has `runningQuery`, which counts slow queries, and `cipherQuery`. */
export function behavesAsServer(session, subject) {
  const failureOf = (url, options) =>
    session()
      .read.jdbc(url, "t", options)
      .catch((error) => inspect(error));

  test("a failure to connect is explained, without the password", async () => {
    const { url } = subject();
    const refused = await failureOf(`${url}?user=ada&password=wrong-s3cret`);
    expect(refused).toMatch(/Could not connect to jdbc:.*(authentication failed|Access denied)/);
    const absent = await failureOf(url.replace(/:\d+/, `:${await freePort()}`), ACCOUNT);
    expect(absent).toMatch(/ECONNREFUSED.*that the server is running/);
    expect(await failureOf(url, { user: "ada" })).toMatch(/password/);
    expect(refused + absent).not.toContain("s3cret");
  });

  test("a CHAR is padded, and so is what it is compared with", async () => {
    const { url, query } = subject();
    await query("CREATE TABLE codes (code CHAR(4))");
    await query("INSERT INTO codes VALUES ('a'), ('A'), ('😀b')");
    const codes = await session().read.jdbc(url, "codes", ACCOUNT);
    expect(await codes.where("code = 'a'").limit(1).collect()).toEqual([{ code: "a   " }]);
    expect(await codes.where("code > 'a'").collect()).toEqual([{ code: "😀b  " }]);
    const output = recordOutput();
    await codes.where("code = 'a'").explain();
    expect(output()).toMatch(/WHERE \(.code. = /);
  });

  test("TLS is used as the URL says", async () => {
    const { url, cipherQuery, tls } = subject();
    const isEncrypted = async (parameters) => {
      const whole = `${url}?${new URLSearchParams({ ...ACCOUNT, ...parameters })}`;
      return Boolean((await (await session().read.jdbc(whole, `(${cipherQuery}) c`)).first()).cipher);
    };
    expect([await isEncrypted({}), await isEncrypted(tls.off), await isEncrypted(tls.trusted)]).toEqual([
      true,
      false,
      true,
    ]);
    await expect(isEncrypted(tls.untrusted)).rejects.toThrow(/self.signed/);
    await expect(isEncrypted(tls.wrongName)).rejects.toThrow(/does not match|the host's name/);
  });

  test("a cancelled job stops its query on the server", async () => {
    const { url, slowQuery, runningQuery, query } = subject();
    const running = (count) =>
      vi.waitFor(async () => expect(Number((await query(runningQuery))[0][0])).toBe(count), 20_000);
    const spark = session();
    await running(0);
    const outcome = (await spark.read.jdbc(url, `(${slowQuery}) slow`, ACCOUNT)).collect().catch((error) => error);
    await running(1);
    spark.context.cancelAllJobs();
    expect((await outcome).errorClass).toBe("SPARK_JOB_CANCELLED");
    await running(0);
  });
}
