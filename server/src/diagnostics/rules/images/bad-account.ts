/** The arguments for `useradd` and its like do not do what they seem to. */
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { search } from "../../evidence/paths-in-text";
import type { Report, Rule } from "../../rule";

const LISTS = /^(?:EXTRA_USERS_PARAMS|USERADD_PARAM)$/;
const WITH_VALUE =
  /^(?:-[a-zA-Z]*[bcdefgGkKpPRsuZ]|--(?:base-dir|comment|home(?:-dir)?|expiredate|inactive|gid|groups|skel|key|password|clear-password|root|prefix|shell|uid|selinux-user))$/;

export const badAccount: Rule = {
  code: "bad-account",
  severity: "warning",
  summary:
    "A password's hash loses its `$` signs, a password is given as plain text, or a new user has no name or two.",
  explanation: `\`EXTRA_USERS_PARAMS\` and \`USERADD_PARAM\` are put between a shell's double quotes, so each \`$\` of a hash needs a
backslash, even between single quotes. Otherwise the image is made, and nobody can log in. From honister on, \`-P\` no longer takes a
plain password. Several users or groups are parted by \`;\`.`,
  example: {
    wrong: "EXTRA_USERS_PARAMS = \"usermod -p '$5$salt$hash' root;\"",
    right: "EXTRA_USERS_PARAMS = \"usermod -p '\\$5\\$salt\\$hash' root;\"",
  },
  standsAlone: true,
  *recipe(checked) {
    const { store } = checked;
    const definitions = checked.assignments.filter(({ name }) => LISTS.test(name));
    for (const { source, span, match } of search({ definitions }, /(?<=(?:^|\s)(-p|-P|--password) +)[^\s;]+/g)) {
      const value = expandKnown(store, match[0]) ?? "";
      if (match[1] !== "-P" && /^['"]?\$(?:\d\w?|y)\$/.test(value))
        yield {
          source,
          span,
          message:
            "The shell takes each $ of this hash for a variable, so the password becomes another. Write \\$ for each.",
        };
      // The oldest kind of hash is any 13 characters, and ! or * locks the account.
      if (match[1] !== "-P" && /^(['"]?)(?![\w./]{13}\1$)[A-Za-z\d][\w.-]{2,}\1$/.test(value))
        yield {
          source,
          span,
          message: `${match[1] ?? ""} takes a hash, and no password matches this one. Give a hash from mkpasswd.`,
        };
      if (match[1] === "-P" && store.context.dialect.separator === ":" && /^['"]?[^/$\\]/.test(value))
        yield {
          source,
          span,
          message: "This release takes no plain password, and -P means a folder. Give a hash from mkpasswd with -p.",
        };
    }
    const second = /(?<=[^\s;"'\\][\s\\]+)(?:user|group)(?:add|mod|del)(?= +-)/g;
    for (const { source, span, match, name } of search({ definitions }, second))
      if (name === "EXTRA_USERS_PARAMS")
        yield { source, span, message: `Without a ; before it, ${match[0]} is an argument of the command before.` };
    yield* names(checked);
  },
};

function* names({ assignments, store }: CheckedRecipe): Generator<Report> {
  for (const { source, statement, name, parts } of assignments) {
    if (!/^(?:USER|GROUP)ADD_PARAM$/.test(name) || statement.operator !== "=" || parts.length > 1) continue;
    // Another line may bring the rest.
    if (assignments.filter((other) => other.name === name && other.parts[0]?.text === parts[0]?.text).length > 1)
      continue;
    const text = expandKnown(store, statement.value.text)?.replace(/\\?(["']).*?\1/g, "quoted") ?? "";
    for (const command of /[`$\\]/.test(text) ? [] : text.split(";").filter((one) => one.trim())) {
      const words = command.trim().split(/\s+/);
      const takesValue = (word = ""): boolean =>
        WITH_VALUE.test(word) && !(name.startsWith("GROUP") && word.endsWith("f"));
      const given = words.filter((word, index) => !word.startsWith("-") && !takesValue(words[index - 1]));
      if (given.length === 1) continue;
      const tool = name.slice(0, name.indexOf("_")).toLowerCase();
      const trouble =
        given.length === 0
          ? "none, so it fails. Put the name last"
          : `${given.join(" and ")}, so it fails. Part them with ;`;
      yield { source, span: statement.value, message: `${tool} takes one name, and here it gets ${trouble}.` };
      break;
    }
  }
}
