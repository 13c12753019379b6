/** A folder of the target is spelt out, where its variable can say something else. */
import type { Variant } from "../../../evaluate/recipe";
import type { CheckedRecipe } from "../../checked-recipe";
import { appliesIn, search, type Hit } from "../../evidence/paths-in-text";
import { patternsByPackage } from "../../evidence/shell/shipping";
import type { Report, Rule } from "../../rule";
import { namesOf, replacement } from "../../wording";

/** The longest first. /usr/lib is the rule multilib-libdir's. */
const VARIABLES = new Map([
  ["/lib/systemd/system", "systemd_system_unitdir"],
  ["/lib/systemd", "systemd_unitdir"],
  ["/lib", "nonarch_base_libdir"],
  ["/bin", "base_bindir"],
  ["/sbin", "base_sbindir"],
  ["/usr/bin", "bindir"],
  ["/usr/sbin", "sbindir"],
  ["/usr/share", "datadir"],
  ["/usr/include", "includedir"],
  ["/etc", "sysconfdir"],
]);
const FOLDERS = new RegExp(`(?<=^|[\\s"'=]|\\$\\{D\\})(?:${[...VARIABLES.keys()].join("|")})(?![\\w*.$-])`, "g");

export const hardCodedFolder: Rule = {
  code: "hard-coded-folder",
  severity: "warning",
  summary: "`do_install` or `FILES` spells out a folder whose variable has another value.",
  explanation: `With the feature \`usrmerge\`, which systemd needs, \`/lib\`, \`/bin\` and \`/sbin\` are below \`/usr\`, and a
package that has files in the old places fails QA. In an SDK, all folders move. It is a warning where the variable differs
in this build, or where a variant is installed into the wrong folder, and information for those three folders otherwise. Functions that move files out of the folder are left alone.
A folder such as \`python3.11/site-packages\` is found where the release has another Python, and so is \`x.cpython-311.so\`.`,
  *recipe(checked) {
    yield* pythonFolders(checked);
    const told = new Set<string>();
    for (const hit of search(checked, FOLDERS)) {
      const { source, span, statement, match } = hit;
      const variable = VARIABLES.get(match[0]) ?? "";
      const cause = `${source.path} ${statement.start} ${variable}`;
      if (!checked.store.text(variable) || !namesTarget(hit, variable)) continue;
      const moved = checked.variants.find((variant) => differsIn(variant, hit, variable));
      const merges = !/^\/(?:usr|etc)/.test(match[0]);
      if ((!moved && !merges) || told.has(cause) || isExempt(checked)) continue;
      told.add(cause);
      const where = moved && (moved === checked.base ? "this build" : namesOf([moved]));
      const effect = moved
        ? `In ${where ?? ""}, \${${variable}} is ${moved.store.text(variable)}, but this stays ${match[0]}.`
        : `Under the feature usrmerge, which systemd needs, ${match[0]} moves below /usr, and this would fail QA.`;
      const all = [...search(checked, FOLDERS)].filter(
        (other) => other.statement === statement && other.match[0] === match[0],
      );
      const edits = all
        .filter((other) => namesTarget(other, variable))
        .flatMap((other) => replacement(other.span, `\${${variable}}`).edits);
      yield {
        source,
        span,
        message: `${effect} Write \${${variable}}.`,
        // A pattern that matches nothing in a variant does no harm, and a file in the wrong place does.
        atMost: moved === checked.base || (moved && statement.kind === "function") ? undefined : "information",
        fixes: [{ title: `Change to \${${variable}}`, edits, guess: true }],
      };
    }
  },
};

function* pythonFolders(checked: CheckedRecipe): Generator<Report> {
  const folder = checked.store.text("PYTHON_DIR");
  if (!/^python3\.\d+$/.test(folder)) return;
  for (const { source, span, match, after, name } of search(checked, /(?<=\/)python3\.\d+(?=\/)/g)) {
    if (match[0] === folder || !/^\/(?:site-packages|lib-dynload)/.test(after) || source.text.includes(`/${folder}/`))
      continue;
    if (name !== "FILES" && !name.startsWith("do_") && !name.startsWith("EXTRA_OE")) continue;
    const message = `In this release the folder is ${folder}, so this misses it. Write \${PYTHON_DIR}.`;
    yield { source, span, message, fixes: [{ ...replacement(span, "${PYTHON_DIR}"), guess: true }] };
  }
  const tag = `cpython-${folder.replace(/\D/g, "")}`;
  const [other] = [...search(checked, /(?<=\.)cpython-3\d+\b/g)].filter(({ source }) => !source.text.includes(tag));
  if (other && other.name !== "SRC_URI") {
    const message = `This release's Python names its files ${tag}, so this misses them. Write cpython-*.`;
    yield { source: other.source, span: other.span, message };
  }
}

/** Whether it says where a file is put, as against mending where a build has put it. */
function namesTarget({ name, statement, before, after, lead, match }: Hit, variable: string): boolean {
  // A build system is told where to install.
  if (before === "${D}" && /(?:DIR|PATH|dir)\w*=["']?$/.test(lead) && statement.kind === "assignment")
    return name.startsWith("EXTRA_OE");
  if (before === "" && /^\/lib\/systemd/.test(match[0]) && /-[\w:-]*dir[\w:]*=["']?$/i.test(lead))
    return statement.kind === "assignment" && /^(?:EXTRA_OE|PACKAGECONFIG$)/.test(name);
  if (statement.kind === "assignment")
    return name === "FILES" && before === "" && !statement.value.text.includes(`\${${variable}}${after}`);
  if (!name.startsWith("do_install") || before !== "${D}" || !/^\s*(?:install|cp|mkdir|ln|oe_runmake)\s/.test(lead))
    return false;
  const folder = match[0].split("/")[1] ?? "";
  const mends = new RegExp(`\\b(?:mv|rm|rmdir)\\s+(?:-\\S+\\s+)*"?\\$\\{D\\}/${folder}\\b|usrmerge`);
  return !mends.test(statement.body.text);
}

function differsIn(variant: Variant, hit: Hit, variable: string): boolean {
  const { store, skip } = variant;
  return !skip && !store.inherits("native") && store.text(variable) !== hit.match[0] && appliesIn(variant, hit);
}

function isExempt(checked: CheckedRecipe): boolean {
  const { assignments } = checked;
  const chooses = assignments.some(
    ({ name, statement }) =>
      /^(?:\w+_)?prefix$/.test(name) || (name === "INSANE_SKIP" && statement.value.text.includes("usrmerge")),
  );
  return chooses || checked.once(patternsByPackage).size === 0;
}
