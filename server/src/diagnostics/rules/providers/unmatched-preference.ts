/** A preferred version or provider that the layers do not have. */
import { posix } from "node:path";
import { isSlipOf } from "../../../graph/missing";
import type { Offer } from "../../../graph/summary";
import { isWanted } from "../../../graph/versions";
import { search, type Lookup } from "../../../workspace/index/lookup";
import type { Preference } from "../../questions/question";
import type { Judge, Report, Rule } from "../../rule";
import { listed } from "../../wording";
import { respelling } from "./respelling";

type Verdict = Omit<Report, "source" | "span"> & Partial<Pick<Report, "span">>;

export const unmatchedPreference: Rule = {
  code: "unmatched-preference",
  severity: "error",
  stage: "resolve",
  summary: "`PREFERRED_VERSION`, `REQUIRED_VERSION` or `PREFERRED_PROVIDER` asks for what no recipe is.",
  explanation: `BitBake then takes another version or provider, so this is a warning. Only a \`REQUIRED_VERSION\` stops
it. A line about a recipe that the layers do not have at all is left alone, unless a name one slip away exists. One that waits for an override is judged
if a machine or distro of the layers has that.`,
  ofAbsence: true,
  *question(question, judge) {
    if (question.kind !== "preference") return;
    const verdict = question.variable.endsWith("VERSION") ? version(question, judge) : provider(question, judge);
    if (verdict) yield { source: judge.source, span: question, atMost: "warning", ...verdict };
  },
};

function version(question: Preference, { source, lookup }: Judge): Verdict | undefined {
  const { variable, name, value, foreign } = question;
  const matches = (offer: Offer): boolean =>
    offer.doubt !== undefined ||
    isWanted(offer.version, value) ||
    (foreign && isWanted(["", posix.basename(offer.path, ".bb").split("_")[1] ?? "", ""], value));
  const counts = ({ skipped }: Offer): boolean => foreign || skipped === undefined;
  if (lookup(name, "named").catalogue.named(name).filter(counts).some(matches)) return undefined;
  const { catalogue } = lookup(name, "mentioned");
  const recipes = catalogue.named(name);
  if (recipes.length === 0) {
    const [maker] = [...catalogue.offering("build", name), ...catalogue.offering("runtime", name)];
    // Another layer may have a recipe of the name that this one stands in for.
    const meant = maker && (name.startsWith("virtual/") || matches(maker)) ? maker.name : nearRecipe(lookup, name);
    if (meant === undefined || foreign) return undefined;
    const message = `No recipe is named ${name}, so this line has no effect. ${variable} takes a recipe's own name. Did you mean ${meant}?`;
    return { span: question.nameSpan, message, fixes: respelling(source, question.nameSpan, name, meant) };
  }
  const usable = recipes.filter(counts);
  if (usable.length === 0 || usable.some(matches)) return undefined;
  const versions = [...new Set(usable.map((offer) => offer.version[1]))].sort();
  const skipped = recipes.find(matches)?.skipped;
  const meant = versions.some((other) => other.startsWith(value)) ? `${value}%` : undefined;
  const fact = skipped
    ? `Version ${value} of ${name} is skipped (${skipped.trim()})`
    : `No recipe of ${name} has the version ${value}`;
  const required = variable === "REQUIRED_VERSION";
  const advice = meant ? ` Write ${meant} to match the start of a version.` : "";
  return {
    message: `${fact}${required ? "" : ", so BitBake builds another"}. The layers have ${listed(versions)}.${advice}`,
    fixes: respelling(source, question, value, meant),
    atMost: required && !foreign ? "error" : "warning",
  };
}

function provider(question: Preference, { source, lookup }: Judge): Verdict | undefined {
  const { variable, name, value, foreign } = question;
  const namespace = variable === "PREFERRED_PROVIDER" ? "build" : "runtime";
  const offers = ({ provides, packages, runtimeProvides, doubt }: Offer): boolean =>
    doubt !== undefined || (namespace === "build" ? provides : [...packages, ...runtimeProvides]).includes(name);
  const wanted = search(lookup, "build", value).catalogue.named(value);
  if (wanted.some(offers)) return undefined;
  const { catalogue } = lookup(name, "mentioned");
  const others = [false, true].flatMap((skipped) => catalogue.offering(namespace, name, skipped));
  const names = [...new Set(others.map((other) => other.name))].sort();
  if (names.includes(value)) return undefined;
  const choices = `It is provided by ${listed(names)}.`;
  if (wanted.length === 0) {
    const meant = names.find((other) => isSlipOf(value, other)) ?? nearRecipe(lookup, value);
    // Distros and boards name their choice among the recipes of layers that are not always there.
    const chosenHere = question.file.endsWith("/local.conf") && names.length > 0;
    if (meant === undefined && !chosenHere) return undefined;
    const message = `No recipe is named ${value}, so it cannot provide ${name}. ${meant ? `Did you mean ${meant}?` : choices}`;
    return { message, fixes: respelling(source, question, value, meant) };
  }
  // What a recipe provides often follows the machine and the features.
  if (foreign || wanted.some(({ skipped }) => skipped !== undefined)) return undefined;
  if (names.length > 0) {
    const active = catalogue.offering(namespace, name).length > 0;
    return active
      ? { message: `${value} does not provide ${name}, so BitBake takes another recipe. ${choices}` }
      : undefined;
  }
  const span = question.nameSpan;
  if (namespace === "build" && wanted.some((offer) => [...offer.packages, ...offer.runtimeProvides].includes(name))) {
    const rivals = new Set(catalogue.offering("runtime", name).map((offer) => offer.path));
    const message = `${name} is a package, so this line has no effect. Write PREFERRED_RPROVIDER_${name}.`;
    return { span, message, atMost: rivals.size > 1 ? "warning" : "information" };
  }
  const meant = wanted
    .flatMap(({ provides }) => provides)
    .find((other) => isSlipOf(name, other) || other === `virtual/${name}`);
  if (meant === undefined) return undefined;
  const message = `Nothing provides ${name}, so this line has no effect. Did you mean ${meant}?`;
  return { span, message, fixes: respelling(source, span, name, meant) };
}

function nearRecipe(lookup: Lookup, name: string): string | undefined {
  return lookup(name, "near").catalogue.slipsFor("build", name).sort()[0];
}
