// `npm run bench:scaling`: whether the time to check a recipe grows in line with its size.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { startEditor } from "../support/lsp-client.mjs";
import { median, timed } from "./measure.mjs";

/** The nth line of each kind of recipe. 500 of them make a long real one. */
const SHAPES = {
  variables: (n) => `A${n} = "\${PN}-${n}"`,
  "words of one list, by +=": (n) => `DEPENDS += "word${n}"`,
  "words of one list, by :append": (n) => `DEPENDS:append = " word${n}"`,
  "packages with keys": (n) => `PACKAGES += "\${PN}-p${n}"\nFILES:\${PN}-p${n} = "\${datadir}/p${n}"`,
  "inline expressions": (n) => `A${n} = "\${@d.getVar('PV') + '${n}'}"`,
  functions: (n) => `do_f${n}() {\n    install -d \${D}\${bindir}/${n}\n}`,
  "syntax errors": (n) => `A${n} = no quotes`,
};

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "bblens-scaling-")));
fs.cpSync(fileURLToPath(new URL("../example", import.meta.url)), root, { recursive: true });
const file = `${root}/meta-demo/recipes/hello/hello_1.0.bb`;
const editor = await startEditor(root, { initializationOptions: { settings: { index: false } } });
await editor.open(file);

console.log("| A recipe of | 500 | 5,000 | Ratio |\n| --- | --- | --- | --- |");
for (const [name, line] of Object.entries(SHAPES)) {
  const [usual, large] = [await time(line, 500), await time(line, 5000)];
  console.log(`| ${name} | ${usual.toFixed(0)} ms | ${large.toFixed(0)} ms | ${(large / usual).toFixed(1)} |`);
}
await editor.close();
fs.rmSync(root, { recursive: true });

async function time(line, count) {
  const text = Array.from({ length: count }, (_, n) => `${line(n)}\n`).join("");
  const times = [];
  for (let round = 0; round < 5; round++) {
    times.push(
      await timed(async () => {
        await editor.edit(file, `ROUND = "${round}"\n${text}`);
        await editor.diagnostics(file);
      }),
    );
  }
  return median(times);
}
