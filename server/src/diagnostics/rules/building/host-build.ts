/** A recipe for the target uses the build host's compiler, headers or libraries. */
import { wordsOf } from "../../../datastore/model";
import type { Word } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { search } from "../../evidence/paths-in-text";
import { buildRuns, isForTarget, siteOfName } from "../../evidence/shell/building";
import { pathOf } from "../../evidence/shell/follow";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

const COMPILERS = new Map([
  ["gcc", "CC"],
  ["cc", "CC"],
  ["g++", "CXX"],
  ["c++", "CXX"],
]);
const FLAGS = /^(?:TARGET_)?(?:C|CPP|CXX|LD)FLAGS$/;
const HOST_FOLDER = /(?<=^|[\s"'])-([IL])(\/usr\/(?:include|lib(?:64)?)|\$\{(?:includedir|libdir)\})(?![\w.-])/g;

export const hostBuild: Rule = {
  code: "host-build",
  severity: "warning",
  summary:
    "A recipe for the target runs the host's `gcc`, `strip` or `systemctl`, or searches the host's `/usr/include` or `/usr/lib`.",
  explanation: `Plain \`gcc\` makes a program for the build host, and \`-I\${includedir}\` names the host's headers. The
cross-compiler is \`\${CC}\`, and the headers and libraries of \`DEPENDS\` are in the recipe's sysroot. A tool that is to run
during the build takes \`\${BUILD_CC}\`: one that \`\${CC}\` has made, and that a task runs, is found too, and so is one that
\`\${BUILD_CC}\` makes with the target's flags. So are \`CC=gcc\` for make or CMake, \`--with-zlib=/usr\` for a library of
\`DEPENDS\`, and a kernel folder that \`uname -r\` names.`,
  example: {
    wrong: "do_compile() {\n    gcc -c x.c\n}",
    right: 'CC = "demo-gcc"\ndo_compile() {\n    ${CC} -c x.c\n}',
  },
  standsAlone: true,
  *recipe(checked) {
    if (!isForTarget(checked)) return;
    yield* compilers(checked);
    yield* hostPrograms(checked);
    yield* targetPrograms(checked);
    yield* targetFlags(checked);
    yield* hostSettings(checked);
    yield* hostPrefixes(checked);
    for (const { source, span, match, name, parts } of search(checked, HOST_FOLDER)) {
      if (!FLAGS.test(name) || parts.some(keepsFromTarget)) continue;
      const better = match[1] === "I" ? "-I${STAGING_INCDIR}" : "-L${STAGING_LIBDIR}";
      yield {
        source,
        span,
        message: `This is a folder of the build host. Write ${better}, and put the library's recipe into DEPENDS.`,
        fixes: [{ ...replacement(span, better), guess: true }],
      };
    }
  },
};

function* compilers(checked: CheckedRecipe): Generator<Report> {
  for (const run of checked.once(buildRuns)) {
    const variable = COMPILERS.get(run.name);
    const site = variable && run.word.text === run.name && siteOfName(checked, run);
    if (!site || !run.parameters.some(({ text }) => /\.c(?:c|pp)?$/.test(text))) continue;
    yield {
      ...site,
      message: `${run.name} is the build host's compiler, and what it makes does not run on the target. Write \${${variable}}, or \${BUILD_${variable}} for a tool of the build.`,
      fixes: [{ ...replacement(site.span, `\${${variable}}`), guess: true }],
    };
  }
}

function* hostPrograms(checked: CheckedRecipe): Generator<Report> {
  for (const run of checked.once(buildRuns).filter(({ word, name }) => word.text === name)) {
    const message = harmOfProgram(
      run.name,
      run.parameters.map(({ text }) => text),
    );
    const site = message && siteOfName(checked, run);
    if (site) yield { ...site, message };
  }
}

function harmOfProgram(name: string, texts: string[]): string | undefined {
  if (name === "strip")
    return "strip is the build host's, and may not know the target's programs. Remove it: packaging strips them.";
  if (
    name === "systemctl" &&
    /^(?:enable|disable|start|mask)$/.test(texts[0] ?? "") &&
    !texts.join().includes("--root")
  )
    return "This runs on the build host, and not on the device. Inherit systemd, and list the unit in SYSTEMD_SERVICE.";
  return undefined;
}

function* targetPrograms(checked: CheckedRecipe): Generator<Report> {
  const made = new Set<string>();
  for (const run of checked.once(buildRuns)) {
    const { word, name, parameters } = run;
    const output = parameters.find((_, index) => parameters[index - 1]?.text === "-o");
    if (output && /^\$\{?(?:CC|CXX)\}?$/.test(word.text)) made.add(pathOf(run, output));
    else if (output) made.delete(pathOf(run, output));
    const site = /^\.?\//.test(name) && made.has(pathOf(run, { text: name })) && siteOfName(checked, run);
    const message =
      "${CC} has made this program for the target, so the build host cannot run it. Make it with ${BUILD_CC}.";
    if (site) yield { ...site, message };
  }
}

function* targetFlags(checked: CheckedRecipe): Generator<Report> {
  for (const { source, span, match, lead } of search(checked, /(?<=\$\{)(?:C|CXX|LD)FLAGS(?=\})/g)) {
    if (!/^\s*\$\{BUILD_(?:CC|CXX|CCLD)\}\s[^;&|]*$/.test(lead)) continue;
    const better = `BUILD_${match[0]}`;
    const message = `These flags are for the target's compiler, and the build host's may not know them. Write \${${better}}.`;
    yield { source, span, message, fixes: [{ ...replacement(span, better), guess: true }] };
  }
}

function* hostSettings(checked: CheckedRecipe): Generator<Report> {
  const chosen =
    /(?<=(?:^|[\s'"])(?:CC|CXX|-DCMAKE_(?:C|CXX)_COMPILER)=['"]?)(?:\/usr\/bin\/)?(gcc|g\+\+|cc)(?![\w.+-])/g;
  for (const { source, span, match, name, lead, parts } of search(checked, chosen)) {
    const isForBuild =
      /^EXTRA_OE(?:MAKE|CMAKE|CONF)$/.test(name) ||
      (name === "do_compile" && /^\s*(?:(?:oe_run)?make|export)\s/.test(lead));
    if (!isForBuild || parts.some(keepsFromTarget)) continue;
    const advice =
      name === "EXTRA_OECMAKE"
        ? "Remove it: the class names the cross-compiler"
        : `Write '\${${COMPILERS.get(match[1] ?? "") ?? "CC"}}'`;
    yield {
      source,
      span,
      message: `This is the build host's compiler, and what it makes does not run on the target. ${advice}.`,
    };
  }
  for (const { source, span, name } of search(
    checked,
    /(?<=\/lib\/modules\/|linux-headers-)(?:\$\((?:shell )?uname -r\)|`uname -r`)/g,
  )) {
    if (
      !/^(?:do_(?:configure|compile|install)|EXTRA_OEMAKE)$/.test(name) ||
      /\b(?:sed|echo|cat)\b/.test(source.text.slice(source.text.lastIndexOf("\n", span.start), span.start))
    )
      continue;
    yield {
      source,
      span,
      message:
        "This is the version of the build host's kernel. Inherit module, and use ${STAGING_KERNEL_DIR} or ${KERNEL_VERSION}.",
    };
  }
}

/** configure makes `-I` and `-L` of such an argument, and the compiler does not put the sysroot before those. */
function* hostPrefixes(checked: CheckedRecipe): Generator<Report> {
  const given = /(?<=--with-([a-z][\w-]*?)(?:-dir|-prefix)?=)(?:\/usr|\$\{(?:exec_)?prefix\})(?=\/?(?:[\s,\\]|$))/g;
  const stem = (name: string): string => name.replace(/^(?:lib|open)|\d+$/g, "");
  for (const { source, span, match, name, parts, statement } of search(checked, given)) {
    if (statement.kind !== "assignment" || !/^(?:EXTRA_OECONF|PACKAGECONFIG)$/.test(name)) continue;
    if (parts.some(keepsFromTarget)) continue;
    const libraries = statement.flag
      ? wordsOf(statement.value.text.split(",")[2] ?? "")
      : checked.store.words("DEPENDS");
    const library = libraries.find((one) => stem(one) === stem(match[1] ?? ""));
    if (library === undefined) continue;
    const better = "${STAGING_EXECPREFIXDIR}";
    const message = `With this folder, configure looks for ${library} on the build host. Write ${better}.`;
    yield { source, span, message, fixes: [{ ...replacement(span, better), guess: true }] };
  }
}

/** A part of a key by which the value is taken out, or goes to another variant. */
function keepsFromTarget({ text }: Word): boolean {
  return /^(?:remove|class-(?!target))/.test(text);
}
