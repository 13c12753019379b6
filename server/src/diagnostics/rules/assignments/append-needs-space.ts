/** An append or prepend fuses two words of a list. */
import type { Datastore } from "../../../datastore/datastore";
import { parseKey } from "../../../datastore/keys";
import type { Piece } from "../../../datastore/model";
import { setVar } from "../../../datastore/writes";
import type { SourceFile } from "../../../syntax/reader";
import type { Assignment } from "../../../syntax/statements";
import type { Workspace } from "../../../workspace/workspace";
import { definitionsOf, isClass, type Definition } from "../../checked-recipe";
import { isMachine } from "../../evidence/machines";
import type { Report, Rule } from "../../rule";
import { relatedAt } from "../../wording";

const WELL_KNOWN =
  /^(?:R?(?:DEPENDS|PROVIDES)|R(?:RECOMMENDS|SUGGESTS|CONFLICTS|REPLACES)|SRC_URI|LIC_FILES_CHKSUM|(?:CONF)?FILES|PACKAGECONFIG|BBCLASSEXTEND|INHERIT|INSANE_SKIP|PRIVATE_LIBS|SYSTEMD_SERVICE|ALTERNATIVE|BB(?:LAYERS|FILES|MASK)|EXTRA_OE\w+)$/;
const LIST_ENDINGS =
  /(?:FLAGS|FEATURES(?:_(?:BACKFILL\w*|OPTED_OUT|DEFAULTS?))?|PACKAGES|_INSTALL|FSTYPES|_CLASSES|_TASK|_ARGS|FUNCS|_AUTOLOAD|_DEVICETREE|_OPTIMIZATION|_R(?:DEPENDS|RECOMMENDS))$/;
const LISTS = new RegExp(`${WELL_KNOWN.source}|${LIST_ENDINGS.source}`);
/** Text that carries on the word before it: a URL's parameter, an extension, the rest of a path or of a pattern. */
const CONTINUES = /^[;,:.=+_|]/;

/** The two texts that `conditional`, or an `if` with an `else`, chooses between. */
const CHOICE =
  /^\$\{@ *(?:oe\.utils\.conditional\([^()]*, *['"]([^'"]*)['"], *['"]([^'"]*)['"], *d\)|['"]([^'"]*)['"] if (?:(?! if ).)* else ['"]([^'"]*)['"]) *\}$/;

export const appendNeedsSpace: Rule = {
  code: "append-needs-space",
  severity: "warning",
  summary: "An append or prepend fuses two words of a list.",
  explanation: `\`:append\`, \`:prepend\`, \`.=\` and \`=.\` add no blank. The evaluated neighbour decides, with the line's overrides
turned on, and a \`contains\`, \`filter\` or other choice that gives nothing here is taken to give its word. A variable is a list if it is a well-known one, or if something adds a word to it with a blank. In the configuration,
a list that only recipes set, such as \`IMAGE_INSTALL\`, is checked too. An \`:append\` to a well-known list, or to one that the file adds words to, is also reported
where it works by luck, until a bbappend or a class adds a word; for a list that the file starts empty and has to itself, or one whose words it gives their blank at the end, that is information, and so are the further such lines of a list. A command that is added to a function as a value, with \`=\`,
lacks its line end in the same way.`,
  example: { wrong: 'DEPENDS = "zlib"\nDEPENDS:append = "sh"', right: 'DEPENDS = "zlib"\nDEPENDS:append = " sh"' },
  standsAlone: true,
  firstWarns: true,
  *recipe({ workspace, recipe, assignments, store }) {
    const isPart = !recipe.file.endsWith(".bb");
    for (const assignment of assignments)
      yield* recipe.parsed.isFunction(assignment.name)
        ? inFunction(store, assignment)
        : judge(workspace, recipe.parsed, assignment, isPart);
  },
  *configuration({ workspace, configuration: { store }, sources = [] }) {
    for (const source of sources.filter((one) => !isClass(one))) {
      for (const { statement, ...rest } of definitionsOf(source, store)) {
        if (statement.kind === "assignment" && !statement.flag) yield* judge(workspace, store, { statement, ...rest });
      }
    }
  },
};

/** A file that `isPart` of some recipe is evaluated alone, so its lists lack that recipe's words. */
function* judge(
  workspace: Workspace,
  parsed: Datastore,
  definition: Definition<Assignment>,
  isPart = false,
): Generator<Report> {
  const { source, statement, name, parts } = definition;
  const { key, operator, value } = statement;
  const { target, edit } = parseKey(parsed.normalise(key.text), parsed.context.dialect.separator);
  const kind = edit?.kind ?? (operator === ".=" ? "append" : operator === "=." ? "prepend" : undefined);
  const after = kind === "append";
  if (
    !kind ||
    kind === "remove" ||
    operator === (after ? "+=" : "=+") ||
    (after ? /^\s|^$/ : /\s$|^$/).test(value.text)
  )
    return;
  const isList = LISTS.test(name) || parsed.history(target).some((step) => step.kind === "+=" && !step.flag);
  if (!isList && (/^[^a-z]/.test(value.text) || !addsWords(source, name))) return;

  const store = under(workspace, parsed, edit?.conditions ?? []);
  let pieces: readonly Piece[] = [];
  store.attempt(() => ({ pieces } = store.compose(target)).value);
  const at = pieces.findIndex(({ operation }) => operation.origin.place?.statement === statement);
  const others = after ? pieces.slice(0, at) : pieces.slice(at + 1);
  const expand = (text: string): string | undefined => {
    const { value: result, unknown } = store.attempt(() => store.expand(text));
    return typeof result === "string" && !unknown ? result : undefined;
  };
  const [given, neighbour] = at < 0 ? [] : [expand(value.text), expand(others.map(({ text }) => text).join(""))];
  if (given === undefined || neighbour === undefined) return;
  const possible = after && given === "" ? possibleStart(value.text) : undefined;
  const own = possible === undefined ? given : (expand(possible) ?? "");
  const forRecipes =
    source.path.endsWith(".conf") && after && others.length === 0 && name.endsWith("_INSTALL") && parts.length > 0;
  const left = /\S*$/.exec((after ? neighbour : own).slice(-200))?.[0] ?? "";
  const right = /^\S*/.exec(after ? own : neighbour)?.[0] ?? "";
  // Nothing is fused yet, but the next line that anyone adds to the list would be.
  const byLuck =
    after &&
    !left &&
    !forRecipes &&
    edit !== undefined &&
    (LISTS.test(name) || addsWords(source, name)) &&
    (!value.text.startsWith("${@") || possibleStart(value.text) !== undefined);
  if (
    !right ||
    (!left && !forRecipes && !byLuck) ||
    CONTINUES.test(right) ||
    /[;,:=/|-]$/.test(left) ||
    `${left}${right}`.includes("${")
  )
    return;
  // In a list of names, -native is a suffix; in a list of options, -g is a word.
  if (/^[-/]/.test(right) && /DEPENDS|PROVIDES|PACKAGES|SRC_URI/.test(name)) return;

  const effect = byLuck
    ? `${right.length > 60 ? "the text" : right} stays a word of its own only while ${name} ${neighbour || isPart ? "ends with a blank" : "is otherwise empty"}`
    : left
      ? `${name} gets the word ${left}${right}`
      : `${right} joins the last word that a recipe gives ${name}`;
  // The file puts the blank at the end of each part, and so never lacks one.
  const isHabit = /\s$/.test(value.text) && (!neighbour || others.at(-1)?.operation.origin.place?.file === source.path);
  const edge = after ? value.start : value.end;
  yield {
    source,
    span: value,
    message: `This adds no blank, so ${effect}${possible === undefined || byLuck ? "" : " once its condition changes"}. Put a blank ${after ? "after the opening" : "before the closing"} quote.`,
    related: relatedAt(workspace, others.at(after ? -1 : 0)?.operation.origin.place, "The other word comes from here."),
    fixes: [{ title: "Add the blank", edits: [{ start: edge, end: edge, text: " " }] }],
    cause: byLuck ? name : `${left}${right}`,
    ...(byLuck && (isPrivate(parsed, source, name) || isHabit) && { atMost: "information" }),
  };
}

/** Whether the file starts the list itself, empty, and no other file writes to it. */
function isPrivate(store: Datastore, source: SourceFile, name: string): boolean {
  const history = store.history(name);
  return (
    !WELL_KNOWN.test(name) &&
    history[0]?.text === "" &&
    history.every(({ origin }) => origin.place?.file === source.path)
  );
}

function* inFunction(store: Datastore, { source, statement, name, parts }: Definition<Assignment>): Generator<Report> {
  if (!parts.some(({ text }) => text === "append" || text === "prepend") || store.getFlag(name, "python", false))
    return;
  if (!/^\s*[a-z].*[^;\s]\s*$/.test(statement.value.text)) return;
  const pieces = store.attempt(() => store.compose(name).pieces.length).value ? store.compose(name).pieces : [];
  const at = pieces.findIndex(({ operation }) => operation.origin.place?.statement === statement);
  if (at < 0 || /^[ \t]*[\n;]/.test(pieces[at + 1]?.text ?? "")) return;
  const effect =
    at + 1 < pieces.length ? "the next line becomes" : "a line that a bbappend or a class adds would become";
  const message = `A value has no line end, so ${effect} a part of this command. Write ${statement.key.text}() { ... }.`;
  yield { source, span: statement.key, message };
}

/** The word that a `contains`, a `filter` or another choice gives, with no blank before it, where this build makes it give nothing. */
function possibleStart(text: string): string | undefined {
  const [, ...choices] = CHOICE.exec(text) ?? [];
  if (choices.length > 0) return choices.filter(Boolean).find((choice) => /^[\w-]/.test(choice));
  if (!/^\$\{@\s*bb\.utils\.\w+\([^()]*\)\s*\}$/.test(text)) return undefined;
  const [, first = "", ...results] = [...text.matchAll(/(['"])(.*?)\1/g)].map(([, , written = ""]) => written);
  // filter joins the words that it keeps, whatever blanks they were written with.
  const starts = text.includes(".filter(") ? [first.trim()] : results;
  return starts.find((start) => /^\S/.test(start))?.split(/\s/)[0];
}

/** Whether another `:append` of the file puts a blank and a plain word to the variable. */
function addsWords({ statements }: SourceFile, name: string): boolean {
  return statements.some(
    (other) =>
      other.kind === "assignment" &&
      other.key.text.startsWith(`${name}:append`) &&
      /^ [a-z][\w.+-]*(?: |$)/.test(other.value.text),
  );
}

function under(workspace: Workspace, store: Datastore, conditions: readonly string[]): Datastore {
  if (store.overrides().hasAll(conditions)) return store;
  const copy = store.copy();
  // A recipe is of one class, and has one C library and one machine.
  const rivals = conditions.flatMap((condition) => /^(?:class|libc)-/.exec(condition)?.[0] ?? []);
  const isOtherMachine = (name: string): boolean => !store.overrides().has(name) && isMachine(workspace, store, name);
  const ofMachine = conditions.some(isOtherMachine) ? store.text("MACHINEOVERRIDES").split(":") : [];
  const kept = store
    .overrides()
    .names.filter((name) => !ofMachine.includes(name) && !rivals.some((prefix) => name.startsWith(prefix)));
  setVar(copy, "OVERRIDES", [...kept, ...conditions].join(":"));
  return copy;
}
