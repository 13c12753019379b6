/** `do_install` works on the build host's own folders, or links to the build's. */
import type { CheckedRecipe } from "../../checked-recipe";
import type { Field } from "../../evidence/shell/follow";
import { isTargetPath } from "../../evidence/shell/image";
import { siteOfField, taskRuns, type TaskRun } from "../../evidence/shell/tasks";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

/** The folders that BitBake fills from a task's own. */
const SHARED = [
  {
    task: "do_install",
    written: /^"?\$\{(?:STAGING_(?:INC|LIB|BIN|DATA)DIR|STAGING_DIR_(?:HOST|TARGET)|RECIPE_SYSROOT)\}/,
    own: "D",
    effect: "This is the recipe's private sysroot, so no other recipe and no package gets the file.",
  },
  {
    task: "do_install",
    written: /^"?\$\{IMAGE_ROOTFS\}/,
    own: "D",
    effect: "Only an image's recipe has a root file system, so the file gets into no package and no image.",
  },
  {
    task: "do_deploy",
    written: /^"?\$\{DEPLOY_DIR_(?:IMAGE|TOOLS)\}/,
    own: "DEPLOYDIR",
    effect: "The shared state does not keep this file, so a build that takes do_deploy from there lacks it.",
  },
];

export const outsideImage: Rule = {
  code: "outside-image",
  severity: "warning",
  summary: "`do_install` writes to a path without `${D}`, or makes a link that has it.",
  explanation: `\`\${bindir}\` alone is the build host's \`/usr/bin\`. To write there fails, or changes the host; \`rm -f\`
there removes nothing from the package. The reverse holds for what a symbolic link says, which is read on the target.
A copy into the sysroot, \`IMAGE_ROOTFS\` or \`DEPLOY_DIR_IMAGE\` goes round BitBake, and is found too.`,
  example: {
    wrong: "do_install() {\n    install -D x ${bindir}/x\n}",
    right: "do_install() {\n    install -D x ${D}${bindir}/x\n}",
  },
  standsAlone: true,
  *recipe(checked) {
    for (const run of checked.once(taskRuns)) {
      yield* inSharedFolder(checked, run);
      if (!run.task.startsWith("do_install")) continue;
      for (const field of [...(run.command?.targets ?? []), ...run.outputs]) yield* onHost(checked, run, field);
      if (run.name === "ln" && run.command?.options.has("s") && !run.command.options.has("r"))
        for (const field of run.command.sources) yield* linkToBuild(checked, run, field);
    }
  },
};

function* onHost(checked: CheckedRecipe, run: TaskRun, field: Field): Generator<Report> {
  const { store } = checked;
  const { text, word } = field;
  if (!isTargetPath(store, text)) return;
  // A variable that is empty here may be set wherever the line does run.
  const [, quote = "", first = "", name] = /^("?)(\$\{(\w+)\}|\/|)/.exec(word.text) ?? [];
  const site = siteOfField(checked, run, field);
  if (!site || first === "" || name === "D" || (name !== undefined && !store.text(name).startsWith("/"))) return;
  const better = `${quote}\${D}${word.text.slice(quote.length)}`;
  yield {
    ...site,
    message: `This is a path of the build host, not one of the package. Write ${better}.`,
    fixes: [{ ...replacement(site.span, better), guess: run.command?.action === "remove" }],
  };
}

function* inSharedFolder(checked: CheckedRecipe, run: TaskRun): Generator<Report> {
  const { store } = checked;
  const [field] = run.command?.action === "copy" ? run.command.targets : run.outputs;
  const shared = SHARED.find(({ task, written }) => task === run.task && written.test(field?.word.text ?? ""));
  const site =
    shared && field && store.text(shared.own) && !store.inherits("image") && siteOfField(checked, run, field);
  if (site && (shared.task === "do_deploy" || store.overrides().has("class-target")))
    yield { ...site, message: `${shared.effect} Write to \${${shared.own}}.` };
}

function* linkToBuild(checked: CheckedRecipe, run: TaskRun, field: Field): Generator<Report> {
  const { store } = checked;
  const [, folder] = /^"?\$\{([DSB]|WORKDIR|UNPACKDIR)\}/.exec(field.word.text) ?? [];
  const site = folder !== undefined && siteOfField(checked, run, field);
  const installed = run.command?.targets.some(({ text }) => text.startsWith(store.text("D")));
  if (!site || !installed || store.inherits("relative_symlinks") || store.inherits("native")) return;
  if (folder !== "D") {
    if (store.overrides().has("class-target") && run.command?.targets.every(({ word }) => word.text.includes("${D}")))
      yield {
        ...site,
        message: "The link leads into this build's folders, which the target does not have. Install the file.",
      };
    return;
  }
  const better = field.word.text.replace(/\$\{D\}(?:\/(?=\$))?/, "");
  yield {
    ...site,
    message: `The link keeps the path of this build, which the target does not have. Write ${better}, or use ln -sr.`,
    fixes: [{ ...replacement(site.span, better), guess: true }],
  };
}
