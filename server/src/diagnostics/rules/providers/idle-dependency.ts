/** A wrong name among dependencies that this build does not use. */
import { listTests } from "../../../analysis/recipe/list-tests";
import type { Providers } from "../../../graph/providers";
import type { SourceFile } from "../../../syntax/reader";
import { search, type Lookup } from "../../../workspace/index/lookup";
import type { Dependency } from "../../questions/question";
import type { Rule } from "../../rule";
import { respelling } from "./respelling";

export const idleDependency: Rule = {
  code: "idle-dependency",
  severity: "warning",
  summary: "A dependency is misspelt, or of the wrong kind, in a `PACKAGECONFIG` option that is off or an idle line.",
  explanation: `The build fails for the first person who turns the option on, or who builds for that machine. A layer
that this build lacks may provide any name, so there is a finding only where the layers have a name one slip away, or
where a package stands in place of a recipe or the reverse. \`python-x\` for \`python3-x\` counts as a slip, and so does \`x\` for the recipe \`libx\`.
The packages of \`BAD_RECOMMENDATIONS\` and \`PACKAGE_EXCLUDE\` are judged in the same way.`,
  ofAbsence: true,
  *question(question, { source, lookup }) {
    if (question.kind !== "dependency" || question.needs.length > 0) return;
    const { namespace, name, option } = question;
    const knows = (providers: Providers): boolean => providers.knows(namespace, name);
    if (knows(lookup(name, "named")) || knows(search(lookup, namespace, name, "related"))) return;
    const [meant, reason] =
      mistakeIn(question, lookup(name, "near")) ??
      outdated(question, lookup) ??
      packageIn(question, lookup(name, "mentioned")) ??
      [];
    if (reason === undefined || knows(lookup(name, "mentioned")) || isOwnPackage(source, name)) return;
    // A list may keep a package out under each name that it has had.
    if (question.excluded && meant !== undefined && source.text.includes(meant)) return;
    const when = option === undefined ? "where this line applies" : `once the option ${option} is on`;
    yield {
      source,
      span: question,
      cause: name,
      message: `Nothing provides ${name}, so ${question.excluded ? "this keeps nothing out" : `the build fails ${when}`}. ${reason}`,
      fixes: respelling(source, question, name, meant),
    };
  },
};

/** The condition that brings the dependency may bring the package too. */
function isOwnPackage({ statements }: SourceFile, name: string): boolean {
  return statements
    .flatMap((one) =>
      one.kind === "assignment" && /^PACKAGES\b/.test(one.key.text) ? listTests(one.value.text, 0) : [],
    )
    .some(({ results }) => results.some(({ text }) => text === name));
}

function mistakeIn(
  question: Dependency,
  providers: Providers,
): [meant: string | undefined, reason: string] | undefined {
  const { namespace, name } = question;
  const { catalogue } = providers;
  const ofPackage = packageIn(question, providers);
  if (ofPackage) return ofPackage;
  if (namespace !== "build" && (name.startsWith("virtual/") || catalogue.listing("build", name).length > 0))
    return [undefined, "It is a build-time name, and here the name of a package is needed."];
  const meant = catalogue.slipsFor(namespace, name).sort()[0];
  return meant === undefined ? undefined : [meant, `Did you mean ${meant}?`];
}

function packageIn({ namespace, name }: Dependency, { catalogue }: Providers): [string, string] | undefined {
  const maker =
    namespace === "build"
      ? catalogue.listing("runtime", name).find(({ packages }) => packages.includes(name))
      : undefined;
  return maker && [maker.name, `It is a package, and here the name of its recipe is needed: ${maker.name}.`];
}

/** A module's name follows the Python that it is for, and a library's recipe mostly starts with `lib`. */
function outdated({ namespace, name }: Dependency, lookup: Lookup): [string, string] | undefined {
  const renamed = name.replace(/\bpython(3?)\b/, (_, three) => (three ? "python" : "python3"));
  const module = renamed === name && /^py[a-z]{3}/.test(name) ? `python3-${name}` : renamed;
  const others = [module, namespace === "build" && /^[a-z]{4}/.test(name) ? `lib${name}` : name].filter(
    (other) => other !== name,
  );
  const meant = others.find((other) => search(lookup, namespace, other, "related").knows(namespace, other));
  return meant === undefined ? undefined : [meant, `Did you mean ${meant}?`];
}
