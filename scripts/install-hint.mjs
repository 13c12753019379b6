// Ends `npm start`: says how to install what was just built.
import { readFileSync } from "node:fs";

const { name, version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));

console.log(`
To install the extension in VS Code:

    code --install-extension ${name}-${version}.vsix

Then open the folder that holds your layers and build directory.
For the command line and other editors:

    node dist/bblens.js --help`);
