import { FiresteelError, messageOf } from "../config/errors.js";
import { sqlStateOf } from "./sql-states.js";

const OWN_STATES = {
  AUTHENTICATION_FAILED: "28000",
  UNSUPPORTED_PROTOCOL: "08004",
  TOO_MANY_SESSIONS: "08004",
  INVALID_SESSION: "08003",
  TOO_MANY_OPERATIONS: "HY014",
  INVALID_OPERATION: "HY010",
  INVALID_FETCH: "HY106",
  INVALID_INFO_TYPE: "HY096",
  OPERATION_CANCELED: "HY008",
  QUERY_TIMEOUT: "HYT00",
};
const GENERAL_STATE = "HY000";

/** What the server itself refuses or stops. */
export class ServerError extends FiresteelError {
  constructor(
    override readonly errorClass: keyof typeof OWN_STATES,
    message: string,
  ) {
    super(errorClass, message);
  }
}

export interface Failure {
  message: string;
  sqlState: string;
  errorCode: number;
}

/** An error as clients get it. Its message starts with its class. */
export function failureOf(error: unknown): Failure {
  const errorClass = error instanceof FiresteelError ? error.errorClass : "INTERNAL_ERROR";
  const text = messageOf(error);
  return {
    message: text.startsWith(`[${errorClass}]`) ? text : `[${errorClass}] ${text}`,
    sqlState: error instanceof ServerError ? OWN_STATES[error.errorClass] : (sqlStateOf(errorClass) ?? GENERAL_STATE),
    errorCode: 0,
  };
}
