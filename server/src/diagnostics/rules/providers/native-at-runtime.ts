/** A name of the build's own among the packages that the target needs. */
import { search } from "../../../workspace/index/lookup";
import type { Rule } from "../../rule";
import { respelling } from "./respelling";

export const nativeAtRuntime: Rule = {
  code: "native-at-runtime",
  severity: "warning",
  summary: "A `-native` name stands in a target's `RDEPENDS`, `RRECOMMENDS` or `IMAGE_INSTALL`.",
  explanation: `BitBake accepts it and builds the recipe, but that makes no package, so an image that needs it fails in
\`do_rootfs\`. A tool of the build belongs in \`DEPENDS\`.`,
  *question(question, { source, lookup }) {
    if (question.kind !== "dependency" || question.namespace !== "runtime" || question.task !== undefined) return;
    const need = question.needs.find(({ variant }) => variant === "");
    if (!need?.installs || !need.name.endsWith("-native")) return;
    const { name } = need;
    // Where nothing provides it, `missing-provider` speaks.
    const [provider] = search(lookup, "runtime", name).catalogue.offering("runtime", name);
    if (!provider?.name.endsWith("-native")) return;
    const meant = name.slice(0, -"-native".length);
    yield {
      source,
      span: question,
      cause: name,
      message: `${name} runs on the build machine and makes no package, so no image can install it. Write ${meant} if the device needs it, or move it to DEPENDS if the build does.`,
      fixes: respelling(source, question, name, meant),
    };
  },
};
