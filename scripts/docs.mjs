// Writes the pages that are generated from tables in the source.
import { writeFileSync } from "node:fs";
import { settingsPage } from "../dist/config/settings-page.js";
import { functionsPage } from "../dist/sql/functions/reference-page.js";

writeFileSync("docs/settings.md", settingsPage());
writeFileSync("docs/functions.md", functionsPage());
