/** The recipe passes a switch of the build system always, and an option of PACKAGECONFIG passes it too. */
import { display, wordsOf } from "../../../datastore/model";
import type { SourceFile } from "../../../syntax/reader";
import type { Assignment } from "../../../syntax/statements";
import { switchOf } from "../../evidence/switches";
import { writtenWords } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";

export const rivalArguments: Rule = {
  code: "rival-arguments",
  severity: "warning",
  summary: "`EXTRA_OECONF` or its like sets a switch one way, and a `PACKAGECONFIG` option sets it the other.",
  explanation: `The build system gets both, and the later wins. Either the option only changes the dependencies, or the fixed
argument does nothing. It is information where the two agree in this build, and clash only once the option is changed.
A \`-D\` that one line gives two values is found too.`,
  example: {
    wrong: 'EXTRA_OEMESON = "-Dzlib=true"\nPACKAGECONFIG[zlib] = "-Dzlib=true,-Dzlib=false,zlib"',
    right: 'PACKAGECONFIG = "zlib"\nPACKAGECONFIG[zlib] = "-Dzlib=true,-Dzlib=false,zlib"',
  },
  unanimous: true,
  *recipe({ assignments, store }) {
    const fixed = assignments.filter(({ key }) => /^EXTRA_OE(?:CONF|CMAKE|MESON)$/.test(key.text));
    for (const { source, statement } of fixed) yield* givenTwice(source, statement);
    const optional = (fixed.length > 0 ? store.flagNames("PACKAGECONFIG") : []).flatMap((option) => {
      const [on = [], off = []] = display(store.getFlag("PACKAGECONFIG", option, false))
        .split(",")
        .map((field) => wordsOf(field).flatMap(switchOf));
      // With one field empty, the fixed argument is the default that the other overrides.
      const paired = on.filter((one) => off.some((other) => other.subject === one.subject && other.on !== one.on));
      const isOn = store.words("PACKAGECONFIG").includes(option);
      return paired.map(({ subject, word, on: given }) => ({ option, subject, word, on: given === isOn }));
    });
    for (const { source, statement, name } of optional.length > 0 ? fixed : []) {
      for (const word of writtenWords(source, statement)) {
        const [own] = switchOf(word.text);
        // --disable-x and -Dx=true are for two different build systems.
        const rival =
          own && optional.find(({ subject, word: other }) => subject === own.subject && other[1] === word.text[1]);
        if (!rival || !store.words(name).includes(word.text)) continue;
        const clashes = rival.on !== own.on;
        yield {
          source,
          span: word,
          message: `The option ${rival.option} passes this switch too, ${clashes ? "in this build the other way" : "and the other way once it is changed"}, so one of the two has no effect. Remove this, and let PACKAGECONFIG decide.`,
          ...(!clashes && { atMost: "information" }),
        };
      }
    }
  },
};

function* givenTwice(source: SourceFile, statement: Assignment): Generator<Report> {
  const given = new Map<string, string>();
  // Quotes may hold the arguments of another program.
  for (const word of /['"]/.test(statement.value.text.replace(/\$\{@.*\}/g, ""))
    ? []
    : writtenWords(source, statement)) {
    const [name] = /^-D\w+(?=[:=])/.exec(word.text) ?? [];
    const earlier = name && given.get(name);
    if (name) given.set(name, word.text);
    if (earlier && earlier !== word.text)
      yield { source, span: word, message: `This replaces the ${earlier} before it. Remove one of the two.` };
  }
}
