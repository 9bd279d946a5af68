/** Creating and dropping functions. */
import { absolutePath } from "../../storage/storage.js";
import { checkDistinct, columnRecord } from "../catalog/columns.js";
import { checkNewName, getDatabase, qualified } from "../catalog/names.js";
import { findNamed, withNamed, type FunctionDefinition, type SqlFunctionBody } from "../catalog/records.js";
import { bodyAsQuery, functionLabel, functionsCalled, sqlContext } from "../catalog/resolver.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { nameText } from "../catalog/views.js";
import { SqlError } from "../errors.js";
import { descriptions } from "../functions/descriptions.js";
import { parseType } from "../parser/parse.js";
import { outputOf } from "../plan/plan.js";
import { callOf, castOf, selectOf } from "../syntax/build.js";
import type { FunctionBody } from "../syntax/table-statement.js";
import type { Query, Syntax } from "../syntax/tree.js";
import { nullableType, structOf, VOID } from "../types/data-type.js";
import { typeDdl } from "../types/type-texts.js";
import type { Of, SomeCommands } from "./command.js";
import { getFunction } from "./functions.js";
import { refuseTemporary } from "./stored-views.js";

type Heading = Omit<FunctionDefinition, "body">;

/** Analyzes one call of it, which also gives its type. */
async function checkedBody(
  session: SqlSession,
  heading: Heading,
  given: FunctionBody & { language: "sql" },
): Promise<SqlFunctionBody> {
  const { parameters, givesRows, text } = given;
  const { resolver } = session;
  const label = functionLabel(heading as FunctionDefinition);
  if (new Set(parameters.map(({ name }) => name.toLowerCase())).size < parameters.length)
    throw new SqlError("DUPLICATE_ROUTINE_PARAMETER_NAMES", `Two parameters of ${label} have one name. Rename one.`);
  if (parameters.some((parameter, at) => parameter.default === undefined && parameters[at - 1]?.default !== undefined))
    throw new SqlError(
      "USER_DEFINED_FUNCTIONS.NOT_A_VALID_DEFAULT_PARAMETER_POSITION",
      "Put the parameters that have defaults last.",
    );
  const vantage = { ...session.vantage, seesTemporary: heading.database === undefined };
  const query = bodyAsQuery(given);
  if (heading.database !== undefined) refuseTemporary(session, query, { ...heading, database: heading.database });
  const { files, reached } = await resolver.prepare(query, vantage);
  const isItself = (used: object): boolean => "body" in used && functionLabel(used as FunctionDefinition) === label;
  if ([...reached].some(isItself) || (heading.database === undefined && functionsCalled(query).has(label)))
    throw new SqlError("CYCLIC_FUNCTION_REFERENCE", `${label} would call itself. Give the new function another name.`);
  const returns = given.returns && typeDdl(given.returns);
  const body: SqlFunctionBody = {
    language: "sql",
    parameters: parameters.map(columnRecord),
    returns,
    givesRows,
    text,
    context: sqlContext(vantage),
  };
  const environment = resolver.environment(vantage, files);
  const defined = { ...resolver.callable({ ...heading, body }), environment };
  const trial = (args: Syntax[]): Query =>
    givesRows ? { kind: "tableFunction", call: callOf(label, args) } : selectOf([callOf(label, args)]);
  const outputFor = (args: Syntax[]): ReturnType<typeof outputOf> =>
    outputOf(
      session.analyze(trial(args), {
        ...environment,
        definedFunction: (name) => (name === label ? defined : undefined),
      }).plan,
    );
  const nulls = parameters.map(({ type }) =>
    castOf({ kind: "literal", value: null, type: VOID }, parseType(typeDdl(type))),
  );
  const output = outputFor(nulls);
  outputFor(nulls.filter((_, at) => parameters[at].default === undefined));
  checkDistinct(
    output.map(({ name }) => name),
    session.settings,
  );
  return { ...body, returns: typeDdl(nullableType(givesRows ? structOf(output) : output[0].type)) };
}

function exists(name: string): SqlError {
  return new SqlError(
    "ROUTINE_ALREADY_EXISTS",
    `The function ${name} exists already. Use CREATE OR REPLACE, or choose another name.`,
  );
}

async function createFunction(session: SqlSession, statement: Of<"createFunction">): Promise<void> {
  const { body: given, comment, ifExists, temporary } = statement;
  const { database, name } = qualified(statement.name, session.database);
  const bodyOf = async (heading: Heading): Promise<FunctionDefinition["body"]> =>
    given.language === "sql"
      ? checkedBody(session, heading, given)
      : { language: "javascript", export: given.export, location: absolutePath(given.module) };
  if (temporary) {
    const isTaken = session.functions.has(name) || session.sqlFunctions.has(name);
    if (isTaken && ifExists === "keep") return;
    if (isTaken && ifExists === "fail") throw exists(name);
    const body = await bodyOf({ name });
    const entry = body.language === "javascript" && (await session.loadFunction(name, body));
    session.functions.delete(name);
    session.sqlFunctions.delete(name);
    if (entry) session.functions.set(name, entry);
    else session.sqlFunctions.set(name, { name, comment, body });
    return;
  }
  checkNewName(name);
  const record = { database, name, comment, body: await bodyOf({ database, name }) };
  if (record.body.language === "javascript") await session.resolver.loadModule(record, record.body);
  await session.metastore.change((state) => {
    getDatabase(state, database);
    if (!findNamed(state.functions, record) || ifExists === "replace")
      return { ...state, functions: withNamed(state.functions, record) };
    if (ifExists === "keep") return state;
    throw exists(functionLabel(record));
  });
}

async function dropFunction(
  session: SqlSession,
  { name: written, temporary, ifExists }: Of<"dropFunction">,
): Promise<void> {
  const wanted = qualified(written, session.database);
  const missing = (): SqlError => {
    if (written.length === 1 && descriptions.has(wanted.name))
      return new SqlError("FORBIDDEN_OPERATION", `${wanted.name} is built in, and cannot be dropped.`);
    const other = temporary ? "DROP FUNCTION drops a stored one." : "DROP TEMPORARY FUNCTION drops a temporary one.";
    return new SqlError("ROUTINE_NOT_FOUND", `There is no such function ${nameText(written)}. ${other}`);
  };
  if (temporary) {
    const dropped = [session.functions.delete(wanted.name), session.sqlFunctions.delete(wanted.name)];
    if (!dropped.includes(true) && !ifExists) throw missing();
    return;
  }
  await session.metastore.change((state) => {
    const old = findNamed(state.functions, wanted);
    if (!old && !ifExists) throw missing();
    return old ? { ...state, functions: state.functions.filter((record) => record !== old) } : state;
  });
}

export const FUNCTION_COMMANDS = {
  createFunction,
  dropFunction,
  // Every statement sees the catalog as it is.
  refreshFunction: async (session, { name }) => void (await getFunction(session, name.join("."))),
} satisfies SomeCommands;
