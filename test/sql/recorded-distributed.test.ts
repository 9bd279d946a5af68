import { expectRecordedAnswers } from "./recordings.js";

const SHUFFLED = {
  "firesteel.sql.singleTaskBytes": "0",
  "spark.sql.autoBroadcastJoinThreshold": "-1",
  "spark.sql.adaptive.enabled": "false",
  "spark.sql.shuffle.partitions": "3",
};

expectRecordedAnswers("local[2]", SHUFFLED, /^(awkward-keys|evaluation-order|window-clauses)\./);
