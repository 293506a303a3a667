import { createRequire } from "node:module";

// The packages are found on NODE_PATH, where .ci/run installs them.
const require = createRequire(import.meta.url);

export default [require("@eslint/js").configs.recommended, { languageOptions: { globals: require("globals").browser } }];
