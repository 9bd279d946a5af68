import { expectRecordedAnswers } from "./recordings.js";

expectRecordedAnswers("local[1]", {});
