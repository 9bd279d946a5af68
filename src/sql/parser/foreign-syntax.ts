/** What people bring from JavaScript and from other dialects, and how Spark's SQL says it. */
const REMEDIES: readonly (readonly [written: RegExp, remedy: string])[] = [
  [/===/g, "Compare with =."],
  [/!==/g, "Compare with != or <>."],
  [/&&/g, "Combine conditions with AND."],
  [/\$\d+/g, "Write a parameter as ? or :name."],
  [/\{\w+\}/g, "Write a value as the parameter :name, and make a DataFrame a view with createOrReplaceTempView."],
  [/\b(from|join)\s+['"]/gi, "Name a file with its format and backticks, as in parquet.`/data/sales`."],
  [/\b(from|join)\s+:/gi, "A parameter is a value. For a table's name, write IDENTIFIER(:name)."],
  [/;\s*[a-z]/gi, "Run one statement at a time."],
  [/\bselect\s+top\s+\d/gi, "Put LIMIT at the end."],
];

const REACH = 40;

/** The remedy for a syntax error at `start`, if it lies inside such a phrase. */
export function foreignSyntaxRemedy(text: string, start: number): string | undefined {
  const from = Math.max(0, start - REACH);
  const near = text.slice(from, start + REACH);
  const covers = ({ index, 0: phrase }: RegExpExecArray): boolean =>
    from + index <= start && start < from + index + phrase.length;
  return REMEDIES.find(([written]) => [...near.matchAll(written)].some(covers))?.[1];
}
