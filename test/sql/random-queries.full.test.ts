import { compareRandomQueries } from "./random-runs.js";

compareRandomQueries(1000, 100);
