/** Snippets for a whole recipe, offered in an empty one. They are spelled as the user's release wants. */
import { createHash } from "node:crypto";
import { unpackVariable } from "../../analysis/recipe/unpack-folder";
import type { EvaluatedFile } from "../../workspace/evaluation";
import type { Site } from "./site";
import type { Suggestion } from "./suggestion";

/** In these texts `«1:default»` is a field and `«1|a,b|»` a choice, so that `${NAME}` can stay BitBake's. */
export function newRecipe(evaluated: EvaluatedFile, { typed }: Site): Suggestion[] {
  const { source, store, workspace } = evaluated;
  if (!source.path.endsWith(".bb") || source.text.replace(/^\s*#.*/gm, "").trim() !== typed) return [];
  const { files } = workspace.tree;
  const common = store.text("COMMON_LICENSE_DIR");
  const gpl = files.kind(`${common}/GPL-2.0`) ? "GPL-2.0" : "GPL-2.0-only";
  const mit = files.kind(`${common}/MIT`) === "file" ? files.bytes(`${common}/MIT`) : undefined;
  const head = 'SUMMARY = "«1:What it is in one line»"\n';
  const upstream = `${head}HOMEPAGE = "«2:https://example.org»"
LICENSE = "«3|MIT,Apache-2.0,BSD-3-Clause,${gpl}|»"
LIC_FILES_CHKSUM = "file://«4:LICENSE»;md5=«5:»"
`;
  const buildSystem = "\ninherit «9|cmake,meson,autotools|»\n";
  const isSet = (name: string): boolean => store.attempt(() => store.getRaw(name)).value !== null;
  // Later releases unpack a repository where S is by default, and put the revision into the version by themselves.
  const checkout = isSet("BB_GIT_DEFAULT_DESTSUFFIX") ? "" : '\nS = "${WORKDIR}/git"\n';
  const revision = store.flagNames("SRCPV").includes("vardepvalue") ? "${SRCPV}" : "";
  const unpacked = `\${${unpackVariable(store)}}`;
  const licence = mit
    ? `LICENSE = "MIT"\nLIC_FILES_CHKSUM = "file://\${COMMON_LICENSE_DIR}/MIT;md5=${createHash("md5").update(mit).digest("hex")}"`
    : 'LICENSE = "CLOSED"';
  return [
    snippet(
      "recipe from an archive",
      `${upstream}
SRC_URI = "«6:https://example.org»/\${BP}.tar.gz"
SRC_URI[sha256sum] = "«7:»"
${buildSystem}`,
    ),
    snippet(
      "recipe from git",
      `${upstream}
SRC_URI = "git://«6:example.org/project.git»;protocol=https;branch=«7:main»"
SRCREV = "«8:»"
${source.path.endsWith("_git.bb") ? `PV = "1.0+git${revision}"\n` : ""}${checkout}${buildSystem}`,
    ),
    snippet(
      "recipe from local files",
      `${head}${licence}

SRC_URI = "file://«2:hello.sh»"

S = "${unpacked}"

do_install() {
    install -D -m 0755 \${S}/«2:hello.sh» \${D}\${bindir}/«2:hello.sh»
}
`,
    ),
  ];
}

function snippet(label: string, written: string): Suggestion {
  const plain = written.replace(/«\d[:|]([^,»]*).*?»/g, "$1");
  const withFields = written
    .replace(/[$}]/g, "\\$&")
    .replace(/«(.*?)»/g, (_, field: string) => `\${${field.replace(/:$/, "")}}`);
  return { label, kind: "snippet", documentation: plain, rank: 0, text: { plain, withFields } };
}
