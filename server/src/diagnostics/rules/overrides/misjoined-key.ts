/** A key joins its parts with a sign that BitBake takes for a part of the name. */
import type { Datastore } from "../../../datastore/datastore";
import { definitionsOf } from "../../checked-recipe";
import { packageVariables } from "../../evidence/keys";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

const BEFORE_EDIT = /^([A-Z][A-Z\d_]*|do_[a-z_]+)([-.])(?=(?:append|prepend|remove)(?:$|[:_]))/;
const BEFORE_PACKAGE = /^([A-Z][A-Z_]*[A-Z]|pkg_[a-z]+)([-.]?)(?=\$\{B?PN\})/;

export const misjoinedKey: Rule = {
  code: "misjoined-key",
  severity: "warning",
  summary: "A key has `-`, `.` or nothing before `append` or a package's name.",
  explanation: `A name may hold those signs, so \`DEPENDS.append\` and \`RDEPENDS\${PN}\` are variables of their own, which nothing reads.`,
  example: { wrong: 'RDEPENDS${PN} = "sh"', right: 'RDEPENDS:${PN} = "sh"' },
  *file({ build, source }) {
    if (!/[-.](?:append|prepend|remove)|[A-Za-z.-]\$\{B?PN\}/.test(source.text)) return;
    const { store } = build.configuration();
    for (const { key } of definitionsOf(source, store)) {
      const [start, stem = ""] = joinIn(store, key.text) ?? [];
      if (start === undefined || ["{", '"', "'"].some((opening) => source.text.includes(opening + key.text))) continue;
      const better = stem + store.context.dialect.separator + key.text.slice(start.length);
      yield {
        source,
        span: key,
        message: `BitBake takes ${key.text} for a name of its own, which nothing reads. Write ${better}.`,
        fixes: [{ ...replacement(key, better), guess: true }],
      };
    }
  },
};

function joinIn(store: Datastore, key: string): RegExpExecArray | undefined {
  const [edit, ofPackage] = [BEFORE_EDIT.exec(key), BEFORE_PACKAGE.exec(key)];
  if (edit && store.table.get(edit[1] ?? "")) return edit;
  return ofPackage && packageVariables(store).has(ofPackage[1] ?? "") ? ofPackage : undefined;
}
