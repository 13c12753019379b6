/** A setting of the whole build at which BitBake gives up. */
import { isInteger } from "../../../datastore/model";
import { isBadPattern } from "../../../evaluate/layers";
import { allInclusions } from "../../../evaluate/results";
import { layerNames } from "../../evidence/names/layer-names";
import { atSetting } from "../../evidence/settings";
import type { CheckedConfiguration, Report, Rule, Stage } from "../../rule";
import { nearest, quoted } from "../../wording";

export const badSetting: Rule = {
  code: "bad-setting",
  severity: "error",
  summary: "A setting of the build has a value that BitBake refuses.",
  explanation: `It covers an empty \`BBLAYERS\` or \`BBPATH\`, a \`BBMASK\` that is no regular expression, the names in
\`BBMULTICONFIG\`, \`PREFERRED_PROVIDERS\`, \`BB_SRCREV_POLICY\`, \`BB_SIGNATURE_HANDLER\`, \`BB_SCHEDULER\`,
the numbers of threads and the limits on load, a \`BBFILES\` that selects nothing, and a \`MACHINE\` or \`DISTRO\` that no layer has.`,
  *configuration(checked) {
    const { workspace, configuration } = checked;
    const { store } = configuration;
    if (workspace.layout.kind === "made-up") return;
    const known = (name: string): string[] => (store.read(name).unknown ? [] : store.words(name));
    const each = (name: string, isBad: (word: string) => boolean, trouble: string): Report[] =>
      known(name)
        .filter(isBad)
        .flatMap((word) => atSetting(checked, name, `${word} ${trouble}`, word));
    const isEmpty = (name: string): boolean => !store.read(name).unknown && store.words(name).length === 0;

    if (isEmpty("BBLAYERS"))
      yield* atSetting(checked, "BBLAYERS", "BBLAYERS names no layer. List the layers' folders.");
    else if (isEmpty("BBPATH")) yield* atSetting(checked, "BBPATH", 'BBPATH is empty. Set BBPATH = "${TOPDIR}".');
    const advice = "is no valid regular expression. BBMASK takes no wildcards: write .* for *.";
    yield* each("BBMASK", (mask) => isBadPattern(mask.replace(/^\|/, "")), advice);
    yield* each("BBMULTICONFIG", (name) => /^\d/.test(name), "starts with a digit, which a multiconfig must not.");
    yield* each("PREFERRED_PROVIDERS", (entry) => entry.split(":").length !== 2, "must have the form name:provider.");
    yield* each("BB_SRCREV_POLICY", (policy) => !["cache", "clear"].includes(policy), "is neither cache nor clear.");
    yield* conflictingProviders(checked, known("PREFERRED_PROVIDERS"));
    yield* checkRunning(checked);
    if (checked.build.isPartial()) return;
    if (!isEmpty("BBLAYERS") && isEmpty("BBFILES") && known("BBFILES_DYNAMIC").length === 0)
      yield* atSetting(checked, "BBFILES", "BBFILES is empty, so the build has no recipes.");
    const isUnknown = (name: string): boolean =>
      workspace.layout.bitbake !== undefined &&
      !layerNames(workspace, checked.build).once(`handler ${configuration.multiconfig}:${name}`, () =>
        hasGenerator(checked, name),
      );
    yield* each("BB_SIGNATURE_HANDLER", isUnknown, "is no signature handler of this BitBake or its layers.");
    for (const name of ["MACHINE", "DISTRO"]) yield* checkChosen(checked, name);
  },
};

function conflictingProviders(checked: CheckedConfiguration, entries: string[]): Report[] {
  const chosen = new Map<string, string>();
  return entries.flatMap((entry) => {
    const [name = "", provider = ""] = entry.split(":");
    const earlier = chosen.get(name) ?? provider;
    chosen.set(name, provider);
    const message = `PREFERRED_PROVIDERS names both ${earlier} and ${provider} for ${name}. Keep one.`;
    return earlier === provider ? [] : atSetting(checked, "PREFERRED_PROVIDERS", message, entry);
  });
}

const PRESSURE = "a number of at least 1";

/** The settings of BitBake's own processes. Some are not looked at until tasks are due. */
const RUNNING: [name: string, stage: Stage, accepts: (text: string) => boolean, wanted: string][] = [
  ["BB_NUMBER_PARSE_THREADS", "parse", isInteger, "a whole number"],
  ["BB_NICE_LEVEL", "parse", isInteger, "a whole number"],
  ["BB_NUMBER_THREADS", "resolve", (text) => isInteger(text) && !(Number(text) < 1), "a whole number above 0"],
  ["BB_PRESSURE_MAX_CPU", "resolve", (text) => Number(text) >= 1, PRESSURE],
  ["BB_PRESSURE_MAX_IO", "resolve", (text) => Number(text) >= 1, PRESSURE],
  ["BB_PRESSURE_MAX_MEMORY", "resolve", (text) => Number(text) >= 1, PRESSURE],
  ["BB_LOADFACTOR_MAX", "resolve", (text) => Number(text) > 0, "a number above 0"],
  ["BB_SCHEDULER", "resolve", (text) => /^(?:basic|speed|completion)$/.test(text), "basic, speed or completion"],
];

function checkRunning(checked: CheckedConfiguration): Report[] {
  const { workspace, configuration } = checked;
  const { store, multiconfig } = configuration;
  return (multiconfig ? [] : RUNNING).flatMap(([name, stage, accepts, wanted]) => {
    const { value, unknown } = store.read(name);
    if (unknown || typeof value !== "string" || value === "" || accepts(value)) return [];
    if (name === "BB_SCHEDULER" && store.text("BB_SCHEDULERS")) return [];
    // Several came in the middle of a release's life.
    const reader = workspace.tree.files.bytes(`${workspace.layout.library}/bb/runqueue.py`);
    if (stage === "resolve" && reader && !Buffer.from(reader).includes(name)) return [];
    return atSetting(checked, name, `${name} must be ${wanted}, but it is ${quoted(value)}.`).map((report) => ({
      ...report,
      stage,
    }));
  });
}

/** bitbake.conf only `include`s these files. It is the core layer's sanity check that insists on them. */
function checkChosen(checked: CheckedConfiguration, variable: string): Report[] {
  const { store, log, layers } = checked.configuration;
  const [name, folder] = [store.text(variable), `conf/${variable.toLowerCase()}`];
  const wanted = `${folder}/${name}.conf`;
  const sought = [...store.list("__base_depends"), ...store.list("__depends")].some((path) => path.endsWith(wanted));
  if (!sought || name === "nodistro" || store.read(variable).unknown || !store.inherits("sanity")) return [];
  if (allInclusions(log.inclusions).some((inclusion) => inclusion.name.endsWith(wanted))) return [];
  const { files } = checked.workspace.tree;
  if (variable === "DISTRO" && layers.some((layer) => files.kind(`${layer}/conf/distro/include/${name}.inc`)))
    return [];
  const names = layers.flatMap((layer) => files.list(`${layer}/${folder}`) ?? []).map((file) => file.slice(0, -5));
  const meant = nearest(name, names, 3);
  const advice = meant ? `Did you mean ${meant}?` : "Add the layer that has it to BBLAYERS.";
  return atSetting(checked, variable, `No layer has ${wanted}. ${advice}`, name);
}

/** A signature handler is a Python class, in BitBake or in a layer's library, that has this as its `name`. */
function hasGenerator({ workspace, configuration }: CheckedConfiguration, name: string): boolean {
  const { files } = workspace.tree;
  const within = (folder: string): string[] => (files.list(folder) ?? []).map((entry) => `${folder}/${entry}`);
  const libraries = configuration.layers.flatMap((layer) => within(`${layer}/lib`));
  const modules = [...libraries, ...libraries.flatMap(within)].filter((path) => path.endsWith(".py"));
  const likely = modules.filter((path) => /sig[^/]*$/.test(path));
  return [`${workspace.layout.library}/bb/siggen.py`, ...likely, ...modules].some((path) => {
    const text = Buffer.from(files.bytes(path) ?? []);
    return text.includes(`name = "${name}"`) || text.includes(`name = '${name}'`);
  });
}
