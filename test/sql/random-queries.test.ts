import { compareRandomQueries } from "./random-runs.js";

compareRandomQueries(48, 8);
