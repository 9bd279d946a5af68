import { invalidArgument } from "../../rdd/arguments.js";

export type OptionValue = string | number | boolean | null | undefined;
export type Options = Readonly<Record<string, OptionValue>>;

/** What readers and writers share. Options' names ignore case. */
export abstract class WithOptions {
  protected formatName: string = "parquet";
  protected hasFormat: boolean = false;
  readonly #options = new Map<string, string>();

  format(name: string): this {
    if (typeof name !== "string") throw invalidArgument("A format", "a string", name);
    this.formatName = name;
    this.hasFormat = true;
    return this;
  }

  /** Null takes an option back. */
  option(name: string, value: OptionValue): this {
    if (typeof name !== "string")
      throw invalidArgument("An option's name", "a string (an object goes to options)", name);
    if (value === null || value === undefined) this.#options.delete(name.toLowerCase());
    else if (["string", "number", "boolean"].includes(typeof value))
      this.#options.set(name.toLowerCase(), String(value));
    else throw invalidArgument(`The option ${name}`, "text, a number or a boolean", value);
    return this;
  }

  options(options: Options | ReadonlyMap<string, OptionValue>): this {
    if (typeof options !== "object" || options === null) throw invalidArgument("Options", "an object", options);
    for (const [name, value] of options instanceof Map ? options : Object.entries(options)) this.option(name, value);
    return this;
  }

  protected get given(): Record<string, string> {
    return Object.fromEntries(this.#options);
  }
}
