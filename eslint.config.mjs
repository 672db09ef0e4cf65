import js from "@eslint/js";
import globals from "globals";

const FOLDERS = "{simulator/report/assets,app/console,app/today}";

export default [
  { ignores: [".venv/", "build/"] },
  js.configs.recommended,
  { rules: { eqeqeq: ["error", "always", { null: "ignore" }], "no-unused-vars": ["error", { ignoreRestSiblings: true }], "prefer-const": "error" } },
  { files: [`${FOLDERS}/*.js`], languageOptions: { globals: globals.browser } },
  // Logic knows no page and imports only logic, so that Node can test it.
  {
    files: [`${FOLDERS}/logic/*.js`],
    languageOptions: { globals: { crypto: "readonly" } },
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex: "^(?!\\./[^/]+$|.*/logic/)", message: "Logic imports only logic." }] }] },
  },
];
