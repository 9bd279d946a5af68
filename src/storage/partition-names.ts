/** Hive's names for the folders of partitions: `column=value`. */
const NULL_VALUE = "__HIVE_DEFAULT_PARTITION__";

/** The folder below a table's root for these values of its first partition columns. */
export function folderOf(names: readonly string[], values: readonly (string | null)[]): string {
  return values.map((value, at) => `${escaped(names[at])}=${value ? escaped(value) : NULL_VALUE}`).join("/");
}

/** What one folder's name says, if it has that form. */
export function namedValue(folderName: string): { name: string; value: string | null } | undefined {
  const [, name, value] = /^([^=]*)=(.*)$/s.exec(folderName) ?? [];
  return name === undefined
    ? undefined
    : { name: unescaped(name), value: value === NULL_VALUE ? null : unescaped(value) };
}

function escaped(text: string): string {
  const hex = (character: string): string => character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
  return text.replace(/[^ -~\u0080-\uffff]|["#%'*/:=?[\\\]^{]/g, (character) => `%${hex(character)}`);
}

/** Hive escapes only ASCII, a character at a time. */
function unescaped(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
