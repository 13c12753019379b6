/** A dependency that exists only with a distro feature which this recipe does not ask for. */
import type { Providers } from "../../../graph/providers";
import { search } from "../../../workspace/index/lookup";
import type { Rule } from "../../rule";
import { listed } from "../../wording";

export const dependencyNeedsFeature: Rule = {
  code: "dependency-needs-feature",
  severity: "information",
  summary: "A dependency skips itself without a distro feature that this recipe does not require.",
  explanation: `This build has the feature. In a distro without it, the recipe and \`bitbake world\` fail with "Nothing
PROVIDES", where \`REQUIRED_DISTRO_FEATURES\` would have the recipe skipped with a reason.`,
  *question(question, { source, lookup }) {
    if (question.kind !== "dependency" || !question.features) return;
    const { namespace, name, features } = question;
    const [first] = search(lookup, namespace, name).catalogue.offering(namespace, name);
    // A recipe that asks for one of them, such as systemd, gets the rest with it.
    if (!first || first.features.length === 0 || first.features.some((feature) => features.includes(feature))) return;
    const commonTo = ({ catalogue }: Providers): string[] => {
      // A provider that is skipped here may be the one for such a distro.
      const all = [false, true].flatMap((skipped) => catalogue.offering(namespace, name, skipped));
      return first.features.filter((feature) => all.every((other) => other.features.includes(feature)));
    };
    const needed = commonTo(lookup(name, "remembered")).length > 0 ? commonTo(lookup(name, "mentioned")) : [];
    if (needed.length === 0) return;
    yield {
      source,
      span: question,
      cause: name,
      message: `${name} is skipped in a distro without ${listed(needed)}, and this recipe then cannot be built. Inherit features_check, and add ${needed.join(" ")} to REQUIRED_DISTRO_FEATURES.`,
    };
  },
};
