const hash = (seed) => `xxhash64(id, ${seed})`;
const below = (limit, seed) => `pmod(${hash(seed)}, ${limit})`;
const mostly = (value, seed) => `IF(${below(7, seed)} = 0, NULL, ${value})`;
/** The days that the change of calendar skipped, which Spark's reader moves. */
const unskipped = (day) => `IF(${day} BETWEEN -141440 AND -141420, 0, ${day})`;
const day = unskipped(`${below(3_600_000, 20)} - 719000`);

/** Both Spark and Firesteel can compute these. Their patterns lead a writer to each kind of run. */
const COLUMNS = {
  id: "id",
  flag: mostly(`${below(3, 1)} = 0`, 1),
  tiny: mostly(`tinyint(IF(id % 400 < 200, ${below(256, 2)} - 128, -5))`, 2),
  small: mostly(`smallint(${below(65536, 3)} - 32768)`, 3),
  whole: `int(shiftright(${hash(4)}, 32))`,
  widths: `shiftright(${hash(5)}, int(id DIV 512 % 64))`,
  extremes: `element_at(array(-9223372036854775808L, 9223372036854775807L, 0L, -1L), int(${below(4, 6)}) + 1)`,
  outliers: `${below(100, 7)} - 1000 * (id DIV 512 % 2) + IF(${below(150, 8)} = 0, shiftleft(1L, 20 + int(id DIV 512 % 42)), 0)`,
  rising: `id * 1000 + ${below(1000, 9)} + 4294000000`,
  falling: `4295000000 - id * 70000 - ${below(1000, 10)}`,
  repeats: "id DIV 5 * 1000003 - 50000000",
  constant: "7",
  late: "IF(id < 25000, NULL, id)",
  nothing: "string(NULL)",
  single: mostly(`float(${below(100_000, 11)} / 8)`, 11),
  measure: `CASE id % 30011 WHEN 1 THEN double('NaN') WHEN 2 THEN double('-Infinity') ELSE id / 4 END`,
  cents: mostly(`CAST((${below(19999, 12)} - 9999) * 0.01 AS DECIMAL(4, 2))`, 12),
  price: `CAST((id - 300) * 0.125 AS DECIMAL(9, 3))`,
  amount: mostly(`CAST(${hash(13)} DIV 10 * 0.0001 AS DECIMAL(18, 4))`, 13),
  huge: mostly(`CAST(shiftright(${hash(14)}, int(id % 64)) || '123456789.0123456780' AS DECIMAL(38, 10))`, 14),
  word: mostly(
    `element_at(array('', 'é', 'a word of more than twelve bytes', '😀', '～'), int(${below(5, 15)}) + 1)`,
    15,
  ),
  code: `'code number ' || lpad(id DIV 3, 6, '0')`,
  text: mostly(`repeat('ü', int(${below(9, 16)})) || hex(${hash(16)})`, 16),
  essay: `IF(id % 5000 = 0, repeat('z😀', 700) || id, NULL)`,
  bytes: mostly(`unhex(substr(md5(string(id)), 1, 2 * int(id % 17)))`, 17),
  day: mostly(`date_from_unix_date(int(${day}))`, 18),
  today: "date_from_unix_date(int(id DIV 100))",
  moment: mostly(`timestamp_micros((${day}) * 86400000000 + ${below(86_000_000_000, 21)})`, 21),
  tick: "timestamp_millis(id * 3600250 - 1000000000)",
  clock: mostly(`CAST(timestamp_micros(shiftright(${hash(22)}, 10)) AS TIMESTAMP_NTZ)`, 22),
  months: `make_ym_interval(0, int(id) - 50)`,
  span: mostly(`make_dt_interval(int(id % 100) - 50, 1, 2, 3.5)`, 23),
  list: mostly(`slice(array(id, NULL, ${hash(24)}), 1, int(id % 4))`, 24),
  pairs: mostly(`IF(id % 5 = 0, map(), map('a key of some length ' || id % 9, array(1.5, NULL), 'b', NULL))`, 25),
  nest: mostly(
    `named_struct('a b', ${mostly("id", 26)}, 'inner', ${mostly(
      `array(named_struct('at', timestamp_seconds(id), 'is', id % 2 = 0, 'name', 'name of a thing ' || id), NULL)`,
      27,
    )})`,
    28,
  ),
};

export function sampleQuery(rows) {
  const items = Object.entries(COLUMNS).map(([name, value]) => `${value} AS \`${name}\``);
  return `SELECT ${items.join(", ")} FROM range(0, ${rows}, 1, 1)`;
}

/** Each rules out some row groups of a large sample, and not others. */
export const SAMPLE_FILTERS = [
  "id = 34567",
  "id BETWEEN 9999 AND 10001 OR id > 59990",
  "late IS NULL AND id > 24000",
  "late < 25010",
  "rising > 4350000000",
  "measure > 14990",
  "measure = 0",
  "price = 4000.125",
  "code = 'code number 015000'",
  "word > '～' AND id > 59000",
  "essay > 'z😀z'",
  "today = DATE '1971-01-01'",
  "day < DATE '0100-01-01'",
  "tick BETWEEN TIMESTAMP '1975-01-01' AND TIMESTAMP '1975-01-02'",
  "moment < TIMESTAMP '0100-01-01'",
  "months = INTERVAL '40000' MONTH",
  "nest.`a b` BETWEEN 45001 AND 45010",
  "flag AND id > 59900",
];

/** One number for each column, which changes with any of its values. */
export function digestsOf(columns) {
  return columns.map((name) => `sum(hash(id, ${name === "bytes" ? "hex" : "string"}(\`${name}\`))) AS \`${name}\``);
}
