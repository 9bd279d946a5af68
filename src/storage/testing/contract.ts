import { expect, test } from "vitest";
import { basename, join } from "../paths.js";
import { storageFor, type Chunks } from "../storage.js";
import { noise } from "./files.js";

const ODD_NAMES = ["a b+c.txt", "café 名前", "50%25 & <x>=1", "what?#[1]", "semi;colon,'q'"];

/** What every storage that can be written does alike. */
export function testContract(newFolder: () => string | Promise<string>): void {
  async function open() {
    const root = await newFolder();
    const storage = storageFor(root);
    const at = (name: string) => join(root, name);
    return {
      root,
      storage,
      at,
      names: async (folder = "") => (await storage.list(join(root, folder))).map(({ path }) => basename(path)).sort(),
      text: async (name: string) => (await storage.read(at(name), 0, 1000))?.toString(),
      async stage(name: string, chunks: Chunks) {
        await storage.createIfAbsent(at("staging/_OPEN"), "");
        return storage.stage(at(`staging/${basename(name)}`), chunks, at(name));
      },
    };
  }

  test("files and folders are told apart, and what is missing is no error", async () => {
    const { storage, at, names } = await open();
    await storage.createIfAbsent(at("a/b/file"), "12345");
    await storage.createIfAbsent(at("a/b2"), "");
    const file = await storage.stat(at("a/b/file"));
    expect(file).toMatchObject({ path: at("a/b/file"), kind: "file", size: 5 });
    expect(Math.abs(file.modifiedAt - Date.now())).toBeLessThan(600_000);
    expect(await storage.list(at("a/b"))).toEqual([file]);
    expect(await storage.stat(at("a/b"))).toMatchObject({ kind: "folder" });
    expect(await storage.stat(at("a/b2"))).toMatchObject({ kind: "file", size: 0 });
    expect(await names("a")).toEqual(["b", "b2"]);
    expect(await storage.stat(at("a/b/fil"))).toBeUndefined();
    expect(await storage.stat(at("a/b/file/below"))).toBeUndefined();
    expect(await storage.read(at("a/none"), 0, 1)).toBeUndefined();
    expect(await storage.list(at("none"))).toEqual([]);
  });

  test("any range can be read", async () => {
    const { storage, at } = await open();
    await storage.createIfAbsent(at("digits"), "0123456789");
    await storage.createIfAbsent(at("empty"), "");
    const read = async (name, start, end) => (await storage.read(at(name), start, end)).toString();
    expect(await read("digits", 3, 6)).toBe("345");
    expect(await read("digits", 8, 100)).toBe("89");
    expect(await read("digits", 4, 4)).toBe("");
    expect(await read("digits", 10, 20)).toBe("");
    expect(await read("digits", 50, 60)).toBe("");
    expect(await read("empty", 0, 10)).toBe("");
  });

  test("odd names survive, in files and in folders", async () => {
    const { storage, at, names, text, stage } = await open();
    for (const name of ODD_NAMES) {
      await storage.publish(await stage(`odd/${name}/${name}`, [Buffer.from(name)]), at(`odd/${name}/${name}`));
      expect(await text(`odd/${name}/${name}`)).toBe(name);
      expect(await names(`odd/${name}`)).toEqual([name]);
    }
    expect(await names("odd")).toEqual(ODD_NAMES.toSorted());
    await storage.deleteFiles(ODD_NAMES.map((name) => at(`odd/${name}/${name}`)));
    for (const name of ODD_NAMES) expect(await names(`odd/${name}`)).toEqual([]);
  });

  test("of several that create one file, exactly one does, and it is whole", async () => {
    const { storage, at, names, text } = await open();
    const contents = ["a", "b", "c", "d", "e", "f"].map((letter) => letter.repeat(500));
    const created = await Promise.all(contents.map((content) => storage.createIfAbsent(at("new/lock"), content)));
    expect(contents.filter((_, index) => created[index])).toEqual([await text("new/lock")]);
    expect(await names("new")).toEqual(["lock"]);
  });

  test("a large file is invisible until it is published, which may be repeated", async () => {
    const { storage, at, stage } = await open();
    const bytes = noise(9 * 1024 * 1024 + 7);
    function* throughOneBuffer() {
      const buffer = Buffer.alloc(1_000_000);
      for (let from = 0; from < bytes.length; from += buffer.length)
        yield buffer.subarray(0, bytes.copy(buffer, 0, from));
    }
    const staged = JSON.parse(JSON.stringify(await stage("x=1/large", throughOneBuffer())));
    expect(staged.size).toBe(bytes.length);
    expect(await storage.stat(at("x=1/large"))).toBeUndefined();
    expect(await Promise.all([1, 2].map(() => storage.publish(staged, at("x=1/large"))))).toEqual([true, true]);
    await storage.discard(at("staging"), [staged]);
    expect(await storage.publish(staged, at("x=1/large"))).toBe(true);
    expect((await storage.read(at("x=1/large"), 0, bytes.length + 1)).equals(bytes)).toBe(true);
  });

  test("an empty file is published too", async () => {
    const { storage, at, stage } = await open();
    await storage.publish(await stage("empty", []), at("empty"));
    expect(await storage.stat(at("empty"))).toMatchObject({ kind: "file", size: 0 });
  });

  test("a discarded file cannot be published", async () => {
    const { storage, at, names, stage } = await open();
    const staged = await stage("late", [Buffer.from("x")]);
    await storage.discard(at("staging"), []);
    expect(await storage.publish(staged, at("late"))).toBe(false);
    expect(await names()).toEqual([]);
  });

  test("a source that fails keeps its error, and leaves nothing", async () => {
    const { names, stage } = await open();
    const error = new Error("the user's own");
    function* failing() {
      yield Buffer.from("x");
      throw error;
    }
    await expect(stage("file", failing())).rejects.toBe(error);
    expect(await names("staging")).toEqual(["_OPEN"]);
  });

  test("deleting takes a whole folder, and none that only starts the same", async () => {
    const { storage, at, names } = await open();
    for (const name of ["a/1", "a/b/2", "ab/3", "c/4", "d"]) await storage.createIfAbsent(at(name), "x");
    await storage.deleteIfEmpty(at("a"));
    expect(await names("a")).toEqual(["1", "b"]);
    for (const name of ["a", "d", "none"]) await storage.delete(at(name));
    await storage.deleteFiles([at("c/4"), at("c/none")]);
    await storage.deleteIfEmpty(at("c"));
    expect(await names()).toEqual(["ab"]);
  });

  test("a listing holds every file once", async () => {
    const { storage, at, names } = await open();
    const all = Array.from({ length: 25 }, (_, index) => `f${index}`).sort();
    await Promise.all(all.map((name) => storage.createIfAbsent(at(name), "")));
    expect(await names()).toEqual(all);
  });
}
