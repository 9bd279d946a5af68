import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from "node:fs";
import { join } from "node:path";

export const SCHEMA =
  "id BIGINT, day DATE, seen TIMESTAMP, country STRING, product STRING, quantity INT, price DOUBLE, paid BOOLEAN, note STRING";

/** It reads seven of the nine columns. Every answer is a whole number, so the engines must agree exactly. */
export const QUERY = `
  SELECT country, count(*), sum(quantity), sum(CAST(round(price * 100) AS BIGINT)), count_if(paid),
    unix_date(min(day)), unix_seconds(max(seen)), sum(length(note))
  FROM sales GROUP BY country ORDER BY country`;

const COUNTRIES = ["Brazil", "Canada", "Côte d'Ivoire", "France", "Germany", "India", "Japan", "Kenya", "Mexico"];
const NOTES = ["", "gift wrapped", "leave with the neighbour", '"fragile, keep upright"', "call before the delivery"];

/** Gives the path of a file of sales, which is the same on every machine. */
export function salesFile(folder, megabytes) {
  const path = join(folder, `sales-${megabytes}.csv`);
  if (existsSync(path)) return path;
  let state = 1;
  const below = (bound) => (state = (state * 48271) % 2147483647) % bound;
  const sale = (id) => {
    const seen = new Date(1.6e12 + below(1e8) * 1000).toISOString();
    const when = [seen.slice(0, 10), `${seen.slice(0, 10)} ${seen.slice(11, 19)}`];
    const what = [COUNTRIES[below(COUNTRIES.length)], `SKU-${below(1e5)}`, 1 + below(50), below(1e5) / 100];
    return `${[id, ...when, ...what, below(4) > 0, NOTES[below(NOTES.length)]].join()}\n`;
  };

  mkdirSync(folder, { recursive: true });
  const file = openSync(`${path}.part`, "w");
  let size = writeSync(file, `${SCHEMA.replace(/ [A-Z]+(,?) ?/g, "$1")}\n`);
  for (let id = 0; size < megabytes * 1e6;)
    size += writeSync(file, Array.from({ length: 10_000 }, () => sale(id++)).join(""));
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}
