/** A task other than `do_fetch` downloads something. */
import { buildRuns, siteOfName } from "../../evidence/shell/building";
import type { TaskRun } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

export const networkInTask: Rule = {
  code: "network-in-task",
  severity: "warning",
  summary:
    "A task without the `network` flag runs `git clone`, `git submodule update`, `wget`, `curl` or `pip install`.",
  explanation: `From kirkstone on, BitBake cuts a task off from the network unless it has that flag. What \`SRC_URI\` lists
is also mirrored, checked and kept for the next build.`,
  standsAlone: true,
  *recipe(checked) {
    const { store } = checked;
    if (store.words("do_fetch", "network").length === 0) return;
    for (const run of checked.once(buildRuns)) {
      const lacksModules = updatesSubmodules(run) && hasOneCheckout(store.words("SRC_URI"));
      if (!lacksModules && !downloads(run)) continue;
      const site = store.words(run.task, "network").length === 0 && siteOfName(checked, run);
      if (!site) continue;
      const advice = lacksModules ? "Write gitsm:// in SRC_URI" : "Put the URL into SRC_URI";
      yield {
        ...site,
        message: `${run.task} has no network, so this fails. ${advice}, or else set ${run.task}[network] = "1".`,
      };
    }
  },
};

function downloads({ name, parameters }: TaskRun): boolean {
  const texts = parameters.map(({ text }) => text);
  if (/^(?:pip3?|apt|apt-get)$/.test(name) && texts[0] === "install")
    return (
      texts.slice(1).every((text) => /^(?:[a-z][\w-]*(?:==[\w.]+)?|-y|-U|--user|--upgrade)$/i.test(text)) &&
      texts.length > 1
    );
  const fetches = name === "wget" || name === "curl" || (name === "git" && texts.includes("clone"));
  return fetches && texts.some((text) => /^(?:https?|ftp|git|ssh):\/\//.test(text));
}

function updatesSubmodules({ name, parameters }: TaskRun): boolean {
  const line = parameters.map(({ text }) => text).join(" ");
  return name === "git" && /(?:^| )submodule update\b/.test(line) && !/--no-fetch| -N\b/.test(line);
}

/** With gitsm, or with checkouts of their own, the submodules are already there. */
function hasOneCheckout(urls: string[]): boolean {
  const checkouts = urls.filter((url) => url.startsWith("git"));
  return checkouts.length === 1 && checkouts.every((url) => url.startsWith("git://"));
}
