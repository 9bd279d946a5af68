/** The lists of JDBC's DatabaseMetaData that never change. There are no catalogs to choose from, and no keys. */
import { HIVE_TYPES } from "../results/hive-types.js";
import { listing } from "./listing.js";

const NESTED = ["ARRAY", "MAP", "STRUCT"];
const SEARCHABLE = 3;

export const TYPES = listing(
  `TYPE_NAME DATA_TYPE:int PRECISION:int LITERAL_PREFIX LITERAL_SUFFIX CREATE_PARAMS NULLABLE:smallint
   CASE_SENSITIVE:boolean SEARCHABLE:smallint UNSIGNED_ATTRIBUTE:boolean FIXED_PREC_SCALE:boolean AUTO_INCREMENT:boolean
   LOCAL_TYPE_NAME MINIMUM_SCALE:smallint MAXIMUM_SCALE:smallint SQL_DATA_TYPE:int SQL_DATETIME_SUB:int NUM_PREC_RADIX:int`,
  [...new Set(Object.values(HIVE_TYPES))].map(({ name, jdbc, digits }) => ({
    TYPE_NAME: name,
    DATA_TYPE: jdbc,
    PRECISION: digits,
    NULLABLE: 1,
    CASE_SENSITIVE: name === "STRING",
    SEARCHABLE: NESTED.includes(name) ? 0 : SEARCHABLE,
    UNSIGNED_ATTRIBUTE: digits === undefined,
    FIXED_PREC_SCALE: false,
    AUTO_INCREMENT: false,
    MINIMUM_SCALE: 0,
    MAXIMUM_SCALE: name === "DECIMAL" ? digits : 0,
    NUM_PREC_RADIX: digits && 10,
  })),
);

export const CATALOGS = listing("TABLE_CAT");

export const TABLE_TYPES = listing("TABLE_TYPE", [{ TABLE_TYPE: "TABLE" }, { TABLE_TYPE: "VIEW" }]);

export const PRIMARY_KEYS = listing("TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME KEY_SEQ:int PK_NAME");

export const CROSS_REFERENCES = listing(
  `PKTABLE_CAT PKTABLE_SCHEM PKTABLE_NAME PKCOLUMN_NAME FKTABLE_CAT FKTABLE_SCHEM FKTABLE_NAME FKCOLUMN_NAME
   KEY_SEQ:int UPDATE_RULE:int DELETE_RULE:int FK_NAME PK_NAME DEFERRABILITY:int`,
);
