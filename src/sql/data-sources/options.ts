import { SqlError } from "../errors.js";

/** A reader's or writer's options. Their names ignore case, and their values are text. */
export class DataSourceOptions {
  /** @internal */
  constructor(private readonly byLowerCase: Readonly<Record<string, string>>) {}

  /** In lower case. */
  get names(): string[] {
    return Object.keys(this.byLowerCase);
  }

  get(name: string): string | undefined {
    const key = name.toLowerCase();
    return Object.hasOwn(this.byLowerCase, key) ? this.byLowerCase[key] : undefined;
  }

  require(name: string): string {
    const value = this.get(name);
    if (value !== undefined) return value;
    throw new SqlError("INVALID_OPTIONS", `The option ${name} is missing. Give it with option("${name}", …).`);
  }
}
