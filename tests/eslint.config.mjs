// Run by `make lint`, from the top of the project.
import { createRequire } from "node:module";

const require = createRequire(new URL("../.venv/eslint/", import.meta.url));
// These predate the check, and are left as they are.
const UNCHECKED = [
  "page",
  "picture",
  "picture-elements",
  "picture-hover",
  "picture-traces",
  "picture-view",
  "roots",
  "state",
  "uploads",
];

export default [
  { ignores: UNCHECKED.map((name) => `assets/${name}.js`) },
  require("@eslint/js").configs.recommended,
  {
    languageOptions: { sourceType: "script", globals: { ...require("globals").browser, Plotly: "readonly" } },
    rules: { eqeqeq: "error", "no-implicit-globals": "error", "no-var": "error", "prefer-const": "error" },
  },
];
