/** A key needs two overrides that are never on together. */
import type { Datastore } from "../../../datastore/datastore";
import type { Word } from "../../../syntax/statements";
import { definitionsOf } from "../../checked-recipe";
import { isEdit } from "../../evidence/keys";
import { isMachine } from "../../evidence/machines";
import { layerNames } from "../../evidence/names/layer-names";
import { overridesIn } from "../../evidence/names/possible-overrides";
import type { CheckedFile, Rule } from "../../rule";

/** A variant has one of each. */
const KINDS: [RegExp, string][] = [
  [/^class-(?:target|native|nativesdk|cross|crosssdk|cross-canadian)$/, "A variant is of one class"],
  [/^libc-/, "A build has one C library"],
  [/^task-/, "One task runs at a time"],
  [/^pn-/, "A recipe has one name"],
  [
    /^(?:arm|aarch64|x86-64|i[356]86|mips(?:64)?(?:el)?|powerpc(?:64(?:le)?)?|riscv(?:32|64)|loongarch64)$/,
    "A variant is built for one processor",
  ],
];

export const rivalOverrides: Rule = {
  code: "rival-overrides",
  severity: "warning",
  summary: "A key has two overrides that are never on together, so the line never applies.",
  explanation: `All the overrides of a key must be on. \`DEPENDS:append:arm:aarch64\` so applies to neither processor. The same holds for
two classes, C libraries, tasks or recipes, and for two machines, unless the layers make one an override of other machines.`,
  example: {
    wrong: 'DEPENDS:append:class-native:class-nativesdk = " zlib"',
    right: 'DEPENDS:append:class-native = " zlib"\nDEPENDS:append:class-nativesdk = " zlib"',
  },
  *file(checked) {
    const { source, build } = checked;
    if (!/^\S+:\S+:/m.test(source.text)) return;
    const { store } = build.configuration();
    if (store.context.dialect.separator !== ":") return;
    for (const { parts } of definitionsOf(source, store)) {
      const conditions = parts.filter((part) => !isEdit(part) && !part.text.includes("$"));
      const pairs = conditions.flatMap((one, at) => conditions.slice(at + 1).map((other) => [one, other] as const));
      for (const [one, other] of pairs) {
        const reason = reasonApart(checked, store, one, other);
        if (reason === undefined) continue;
        const message = `${reason}, and this line needs both ${one.text} and ${other.text}, so it never applies. Write a line for each.`;
        yield { source, span: { start: one.start, end: other.end }, message };
        break;
      }
    }
  },
};

function reasonApart({ workspace, build }: CheckedFile, store: Datastore, one: Word, other: Word): string | undefined {
  const names = [one.text, other.text];
  if (one.text === other.text) return undefined;
  const [, reason] = KINDS.find(([kind]) => names.every((name) => kind.test(name))) ?? [];
  if (reason !== undefined || !names.every((name) => isMachine(workspace, store, name))) return reason;
  const isLent = (name: string): boolean =>
    layerNames(workspace, build)
      .settings()
      .sources(name)
      .some(
        (source) =>
          overridesIn(source).given.filter((given) => given === name).length >
          Number(source.path.endsWith(`/${name}.conf`)),
      );
  return names.some(isLent) ? undefined : "A build is for one machine";
}
