import { expectRecordedAnswers } from "./recordings.js";

expectRecordedAnswers("local-cluster[2,1]", { "firesteel.sql.singleTaskBytes": "0" });
