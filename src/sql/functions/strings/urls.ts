import { isIPv6 } from "node:net";
import { SqlError } from "../../errors.js";
import { jsFunction } from "../../plan/js-function.js";
import { STRING } from "../../types/data-type.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { compiledRegex } from "./regex/java-regex.js";
import { textFunction } from "./text-function.js";

type UrlParts = Readonly<Record<string, string | undefined>>;

/** RFC 2396 as java.net.URI reads it, which is stricter than the URL of browsers and rewrites nothing. */
const SHAPE = /^(?:([^:/?#]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#([^#]*))?$/;
const FORBIDDEN = /[\p{Cc}\p{Z}"<>\\^`{|}]|%(?![\da-fA-F]{2})/u;
const SERVER = /^(?:([^@[\]]*)@)?(\[[^\]]*\]|[^:@[\]]+)(?::\d*)?$/;

function isHost(host: string): boolean {
  if (host.startsWith("[")) return isIPv6(host.slice(1, -1));
  if (/^\d+(\.\d+){3}$/.test(host)) return host.split(".").every((part) => Number(part) < 256);
  const labels = host.replace(/\.$/, "").split(".");
  const endsInName = labels.length === 1 || /^[a-z]/i.test(labels[labels.length - 1]);
  return endsInName && labels.every((label) => /^(?!-)[a-z\d-]+(?<!-)$/i.test(label));
}

function partsOf(url: string): UrlParts | undefined {
  const match = FORBIDDEN.test(url) ? null : SHAPE.exec(url);
  if (!match) return undefined;
  const [, scheme, authority, path, query, fragment]: (string | undefined)[] = [...match];
  if (scheme !== undefined && !/^[a-z][a-z\d+.-]*$/i.test(scheme)) return undefined;
  const outer = { PROTOCOL: scheme, REF: fragment };
  const isOpaque = scheme !== undefined && authority === undefined && !path?.startsWith("/");
  if (isOpaque) return path || query !== undefined ? outer : undefined;

  const [, user, host] = SERVER.exec(authority ?? "") ?? [];
  const server = host && isHost(host) ? { HOST: host, USERINFO: user } : undefined;
  if (/[[\]]/.test(server ? `${path}` : `${authority}${path}`) || (authority === "" && url.endsWith("//") && !path)) {
    return undefined;
  }
  const file = query === undefined ? path : `${path}?${query}`;
  return { ...outer, ...server, AUTHORITY: authority || undefined, PATH: path, QUERY: query, FILE: file };
}

const urlPart = jsFunction<boolean>("parse_url", (fails) => (url: string, part: string, key?: string) => {
  if (key !== undefined && part !== "QUERY") return null;
  const parts = partsOf(url);
  if (!parts && fails) {
    throw new SqlError("INVALID_URL", `'${url}' is not a valid URL. \`try_parse_url\` gives null for such values.`);
  }
  const found = parts && Object.hasOwn(parts, part) ? parts[part] : undefined;
  if (found === undefined || key === undefined) return found ?? null;
  // Spark reads the key as a pattern.
  return compiledRegex(`(&|^)${key}=([^&]*)`).first(found)?.groups[2] ?? null;
});

function parseUrl(isTry: boolean): BoundFunction {
  return {
    summary: `A URL's HOST, PATH, QUERY, REF, PROTOCOL, FILE, AUTHORITY or USERINFO, or one key of its query${isTry ? "; null for an invalid URL" : ""}.`,
    usage: "url, partToExtract[, key]",
    args: [STRING, STRING, STRING],
    optional: 1,
    bind: (args, { settings }) => urlPart(STRING, args, settings.ansi && !isTry),
  };
}

function urlDecoded(value: string): string | null {
  if (/%(?![\da-f]{2})/i.test(value)) return null;
  const decode = (escapes: string): string => Buffer.from(escapes.replaceAll("%", ""), "hex").toString();
  return value.replaceAll("+", " ").replace(/(?:%..)+/g, decode);
}

export const urlFunctions = defineFunctions({
  parse_url: parseUrl(false),
  try_parse_url: parseUrl(true),
  url_encode: textFunction("url_encode", {
    summary: "The text as a web form sends it, with `+` for a space.",
    usage: "str",
    args: [STRING],
    returns: STRING,
    compute: (value: string) =>
      encodeURIComponent(value)
        .replace(/[!'()~]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
        .replaceAll("%20", "+"),
  }),
  url_decode: textFunction("url_decode", {
    summary: "Undoes `url_encode`.",
    usage: "str",
    args: [STRING],
    returns: STRING,
    compute(value: string) {
      const decoded = urlDecoded(value);
      if (decoded !== null) return decoded;
      throw new SqlError(
        "CANNOT_DECODE_URL",
        `'${value}' has a % without two hex digits. \`try_url_decode\` gives null for such values.`,
      );
    },
  }),
  try_url_decode: textFunction("try_url_decode", {
    summary: "Undoes `url_encode`; null if the text is malformed.",
    usage: "str",
    args: [STRING],
    returns: STRING,
    nullable: true,
    compute: urlDecoded,
  }),
});
