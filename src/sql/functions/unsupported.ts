/** Spark's functions that Firesteel refuses, each with the reason and what to use. */
import { unsupported, type SqlError } from "../errors.js";

export interface Refusal {
  readonly names: readonly string[];
  readonly reason: string;
  readonly remedy: string;
}

/** `a_{b,c}` stands for `a_b` and `a_c`. */
function expanded(pattern: string): string[] {
  const [braces, choices] = /\{(.*?)\}/.exec(pattern) ?? [];
  return braces ? choices.split(",").flatMap((choice) => expanded(pattern.replace(braces, choice))) : [pattern];
}

function refusal(names: string, reason: string, remedy: string): Refusal {
  return { names: names.split(" ").flatMap(expanded), reason, remedy };
}

export const refusals: readonly Refusal[] = [
  refusal(
    "approx_top_k_{accumulate,combine,estimate} count_min_sketch hll_{sketch_agg,sketch_estimate,union,union_agg} " +
      "kll_{merge_agg,sketch_agg,sketch_get_n,sketch_get_quantile,sketch_get_rank,sketch_merge,sketch_to_string}_{bigint,double,float} " +
      "theta_{difference,intersection,intersection_agg,sketch_agg,sketch_estimate,union,union_agg} " +
      "tuple_{difference,intersection,union}_{,theta_}{double,integer} " +
      "tuple_{intersection_agg,union_agg,sketch_agg,sketch_estimate,sketch_summary,sketch_theta}_{double,integer}",
    "needs the binary format of a sketch",
    "Use approx_count_distinct, percentile_approx or approx_top_k on the values themselves.",
  ),
  refusal(
    "{,try_}parse_json is_{valid_variant,variant_null} schema_of_variant{,_agg} to_variant_object " +
      "{,try_}variant_{array_append,get,insert,set} variant_{delete,explode,explode_outer,strip_nulls}",
    "needs the VARIANT type",
    "Keep the JSON as text, and use get_json_object or from_json.",
  ),
  refusal(
    "current_time localtime make_time time time_{diff,trunc} time_{from,to}_{micros,millis,seconds} {,try_}to_time",
    "needs the TIME type",
    "Use a TIMESTAMP_NTZ, or an interval since midnight.",
  ),
  refusal("timestamp_nanos unix_nanos", "counts nanoseconds", "Use timestamp_micros or unix_micros."),
  refusal(
    "{from,to,schema_of}_xml xpath{,_boolean,_double,_float,_int,_long,_number,_short,_string}",
    "needs an XML parser",
    "Call an XML library in a UDF.",
  ),
  refusal(
    "{from,to,schema_of}_avro {from,to}_protobuf",
    "needs a codec for single messages",
    "Call its library in a UDF.",
  ),
  refusal("st_{asbinary,geogfromwkb,geomfromwkb,setsrid,srid}", "needs a spatial type", "Keep the shape as BINARY."),
  refusal(
    "collate collation collations",
    "needs collations",
    "Text compares by code point. To ignore case, compare `lower` of both sides.",
  ),
  refusal("java_method {,try_}reflect python_worker_logs", "needs Java or Python", "Write a UDF in JavaScript."),
  refusal("measure", "needs a metric view", "Write the aggregate out."),
  refusal("current_path", "needs a search path", "Use current_schema."),
  refusal("sql_keywords", "lists the grammar's words", "Put a name in backticks if it may be a keyword."),
];

export const refusedFunctions: ReadonlyMap<string, Refusal> = new Map(
  refusals.flatMap((refused) => refused.names.map((name) => [name, refused] as const)),
);

export function refusalOf(name: string): SqlError | undefined {
  const refused = refusedFunctions.get(name.toLowerCase());
  return refused && unsupported(`\`${name}\`, which ${refused.reason}`, refused.remedy);
}
