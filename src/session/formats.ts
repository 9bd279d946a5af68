import type { Formats } from "../sql/api/formats.js";

export const formats: Formats = {};
