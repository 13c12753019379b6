// Small recipes, each with the values that real BitBake gives it; null means unset.
// semantics.test.ts holds us to these values, and holds the values to every real BitBake that is at hand.
// `from` and `before` bound the versions for which a case is true. `refused` marks what BitBake will not parse.

const python = (...lines) => `python () {\n${lines.map((line) => `    ${line}`).join("\n")}\n}\n`;
const fails = (expression) =>
  python("try:", `    ${expression}`, "except bb.data_smart.ExpansionError:", '    d.setVar("FAILED", "yes")');
const modern = { from: "1.52" };

export const CASES = [
  // Operators
  {
    name: "each operator joins in its own way",
    text: 'A = "m"\nA += "r"\nA =+ "l"\nA .= ">"\nA =. "<"\nB += "alone"\nC =+ "alone"',
    values: { A: "<l m r>", B: " alone", C: "alone " },
  },
  {
    name: "the first ?= and the last ??= win, and any assignment beats ??=",
    text: 'A ?= "1"\nA ?= "2"\nB ??= "1"\nB ??= "2"\nC ??= "weak"\nC ?= "soft"\nD ??= "weak"\nD += "more"\nE = ""\nE ?= "late"',
    values: { A: "1", B: "2", C: "soft", D: " more", E: "" },
  },
  {
    name: ":= expands at once, and leaves an unset reference for later",
    text: 'T = "then"\nA := "${T} ${LATE}"\nT = "now"\nLATE = "late"\nB = "b"\nB := "${B}${B}"',
    values: { A: "then late", B: "bb" },
  },
  {
    name: "an operator takes its characters from the name unless a blank stands between",
    text: 'N+="tight"\nN+ = "plus"\n+ = "sign"\nM.="dot"\nK:="colon"\nexported = "no"',
    values: { N: " tight", "N+": "plus", "+": "sign", M: "dot", K: "colon", exported: "no" },
  },
  {
    name: "continuations keep their indentation, and either quote may hold the other",
    text: 'A = "one \\  \n   two"\nB = \'say "hi"\'\nC = "a "b" c"',
    values: { A: "one    two", B: 'say "hi"', C: 'a "b" c' },
  },
  {
    name: "export sets a flag, and unset takes a variable or one flag away",
    text:
      'export A = "a"\nexport B\nC = "c"\nunset C\nD = "d"\nD[one] = "1"\nD[x@.path] = "2"\nD[y@.path] = "3"\nunset D[one]\nunset D[x@.path]\n' +
      "SEEN = \"${@[d.getVarFlag(n, 'export') for n in 'ABD']} ${@d.getVarFlags('D')}\"",
    values: { A: "a", B: null, C: null, D: "d", SEEN: "[1, 1, None] {'y@.path': '3'}" },
    from: "2.4",
  },
  {
    name: "flags take the default operators too",
    text:
      'F[a] = "set"\nF[a] ?= "soft"\nF[a] ??= "weak"\nF[b] ??= "weak"\nF[b] ?= "soft"\nF[c] ??= "first"\nF[c] ??= "last"\n' +
      'F[d] ?= "first"\nF[d] ?= "last"\nF[d] ??= "weak"\nF[e] = "first"\nF[e] = "last"\nF[e] += "more"\n' +
      "SEEN = \"${@' '.join(d.getVarFlag('F', f) for f in 'abcde')}\"",
    values: { SEEN: "set soft last first last more" },
    from: "2.12",
  },
  {
    name: "??= on a flag is a plain assignment in older releases",
    text: 'F[a] = "set"\nF[a] ??= "weak"\nSEEN = "${@d.getVarFlag(\'F\', \'a\')}"',
    values: { SEEN: "weak" },
    before: "2.12",
  },
  {
    name: "Python sees weak defaults as flags with reserved names",
    text: python(
      'd.setVar("V", "v")',
      'd.setVarFlag("V", "p", "strong")',
      'for flag in "pq": d.setVarFlag("V", "_defaultval_flag_" + flag, "weak")',
      'show = lambda **how: str(sorted((d.getVarFlags("V", **how) or {}).items()))',
      'd.setVar("PLAIN", show())',
      'd.setVar("ALL", show(internalflags=True))',
      'd.delVarFlag("V", "p")',
      'd.setVar("LESS", show(internalflags=True))',
      'd.delVar("V")',
      'd.setVar("GONE", str(d.getVarFlags("V", internalflags=True)))',
    ),
    values: {
      PLAIN: "[('p', 'strong'), ('q', 'weak')]",
      ALL: "[('_content', 'v'), ('_defaultval_flag_p', 'weak'), ('_defaultval_flag_q', 'weak'), ('p', 'strong')]",
      LESS: "[('_content', 'v'), ('_defaultval_flag_q', 'weak')]",
      GONE: "None",
    },
    from: "2.12",
  },

  // Expansion
  {
    name: "references nest, and an unset one stays",
    text: `K = "K"\nP = "colour"\ncolour_K = "red"\nA = "\${\${P}_\${K}} \${NONE} \${K}\${K}"\nDEEP = "${"${".repeat(100)}K${"}".repeat(100)}"\nODD = "s:\${:x: $y"`,
    values: { A: "red ${NONE} KK", DEEP: "K", ODD: "s:${:x: $y" },
  },
  {
    name: "Python and references can stand inside each other",
    text: 'N = "7"\nA = "${@${N} * 6}"\nB = "${${@\'n\'.upper()}}"\nC = "${@d.getVar(\'N\') + \'${N}\'}"\nD = "${@N + \'!\'}"\nlen = "wrong"\nE = "${@\'x\'.join(n for n in d.getVar(\'C\'))}"',
    values: { A: "42", B: "7", C: "77", D: "7!", E: "7x7" },
  },
  {
    name: "a variable does not hide a built-in function or a def",
    text: 'len = "wrong"\nA = "${@len(\'abc\')} ${@twice(d)}"\ndef twice(d):\n    return d.getVar("PN") * 2',
    values: { A: "3 xx" },
    from: "2.6",
  },
  {
    name: "one level of braces nests in a snippet",
    text: "K = \"b\"\nA = \"${@{'a': 1, 'b': 2}[d.getVar('K')]}\"",
    values: { A: "2" },
    from: "2.4",
  },
  {
    name: "only the snippet with an unset reference waits",
    text: 'K = "b"\nB = "${@3*3},${@d.getVar(\'K\') + ${NOPE}}"',
    values: { B: "9,${@d.getVar('K') + ${NOPE}}" },
    from: "2.4",
  },
  {
    name: "in older releases, a snippet cut off inside a string holds up all Python in the value",
    text: "A = \"${@1 + 1} ${@'${NOPE}'}\"",
    values: { A: "${@1 + 1} ${@'${NOPE}'}" },
    before: "2.4",
  },
  {
    name: "a syntax error in a snippet fails the read",
    text: `A = "\${@1 = 2}"\n${fails('d.getVar("A")')}`,
    values: { FAILED: "yes" },
  },
  {
    name: "an exception fails every value on the way",
    text: `A = "\${B}"\nB = "\${@1 / 0}"\n${fails('d.getVar("A")')}`,
    values: { FAILED: "yes" },
  },
  {
    name: "a variable cannot refer to itself",
    text: `A = "x \${A}"\n${fails('d.getVar("A")')}`,
    values: { FAILED: "yes" },
  },
  {
    name: "nor through others",
    text: `A = "\${B}"\nB = "\${\${@'A'}}"\n${fails('d.getVar("A")')}`,
    values: { FAILED: "yes" },
  },
  {
    name: "a value may be any Python object, and each read gives a copy",
    text: python(
      'd.setVar("N", 5)',
      'd.setVar("L", [1])',
      'd.setVar("S", {"k": "v"})',
      'd.getVar("L", False).append(2)',
      'd.setVar("SEEN", repr([d.getVar(name) for name in "NLS"]))',
    ),
    values: { SEEN: "[5, [1], {'k': 'v'}]" },
  },
  {
    name: "a read after a write is fresh, and a copy keeps its writes to itself",
    text: `A = "1"\nB = "\${A}"\nGONE = "x"\n${python(
      'seen = d.getVar("B")',
      'd.setVar("A", "2")',
      "copy = bb.data.createCopy(d)",
      'copy.setVar("A", "3")',
      'copy.delVar("GONE")',
      'd.setVar("SEEN", " ".join([seen, d.getVar("B"), copy.getVar("B"), str("GONE" in list(copy.keys())), str("GONE" in list(d))]))',
    )}`,
    values: { SEEN: "1 2 3 False True" },
  },
  {
    name: "a new datastore works as a mapping, and can be pickled",
    text: python(
      "import pickle",
      "fresh = bb.data.init()",
      'fresh["W"] = "w"',
      'fresh.setVarFlag("W", "f", "flag")',
      "again = pickle.loads(pickle.dumps(fresh))",
      'd.setVar("SEEN", str([again == fresh, again["W"], again.getVarFlag("W", "f"), len(again), again.getVar("PN")]))',
    ),
    values: { SEEN: "[True, 'w', 'flag', 1, None]" },
  },
  {
    name: "a deep copy of the datastore, or of its keys, is whole and independent",
    text: `A = "a"\nA:append = "b"\npython f:prepend() {\n    pass\n}\n${python(
      "import copy",
      "keys = copy.deepcopy(d.createCopy().keys())",
      "other = copy.deepcopy(d)",
      'other.setVar("NEW", other.getVar("A"))',
      'd.setVar("SEEN", str(["A" in keys, "NEW" in keys, other.getVar("NEW"), d.getVar("NEW")]))',
    )}`,
    values: { SEEN: "[True, False, 'ab', None]" },
    ...modern,
  },
  {
    name: "a pickled datastore keeps its appends and removals, and keys that have only flags",
    text: python(
      "import pickle",
      "fresh = bb.data.init()",
      'for key, text in (("OVERRIDES", "on"), ("W", "a b"), ("W:append:on", " c"), ("W:prepend:off", "x"), ("W:remove", "a")):',
      "    fresh.setVar(key, text, parsing=True)",
      'fresh.setVarFlag("f:prepend", "python", "1")',
      'd.setVar("SEEN", pickle.loads(pickle.dumps(fresh)).getVar("W"))',
    ),
    values: { SEEN: " b c" },
    ...modern,
  },
  {
    name: "Python may catch the failure to inherit a class",
    text: python(
      "try:",
      '    bb.parse.BBHandler.inherit("no-such-class", "here", 1, d)',
      "except bb.parse.ParseError:",
      '    d.setVar("CAUGHT", "yes")',
    ),
    values: { CAUGHT: "yes" },
  },
  {
    name: "a class that Python cannot inherit stops the parse",
    text: python('bb.parse.BBHandler.inherit("no-such-class", "here", 1, d)'),
    refused: true,
  },
  {
    name: "Python code knows the file that it stands in",
    text: `require sub/own.inc\nB = "\${@beside()}"\n${python(
      "import inspect",
      'd.setVar("A", os.path.basename(inspect.currentframe().f_code.co_filename))',
    )}`,
    files: {
      "sub/own.inc":
        "\ndef beside():\n    import inspect\n    folder = os.path.dirname(inspect.getfile(lambda: None))\n" +
        '    with open(folder + "/data.txt") as file:\n        return "%s %d" % (file.read().strip(), inspect.currentframe().f_lineno)\n',
      "sub/data.txt": "found",
    },
    values: { A: "x_1.0.bb", B: "found 6" },
  },
  {
    name: "contains wants all the words, and contains_any one",
    text:
      "S = \"p q r\"\nA = \"${@[bb.utils.contains('S', w, 1, 0, d) for w in ('r p', 'p z', 'z')]}\"\n" +
      "B = \"${@[bb.utils.contains_any('S', w, 1, 0, d) for w in ('r p', 'p z', 'z')]}\"",
    values: { A: "[1, 0, 0]", B: "[1, 1, 0]" },
  },

  // Appends and overrides
  {
    name: "appends, then prepends, wait for the read",
    text: 'A:append = "1"\nA:prepend = "2"\nA:append = "${T}"\nA:prepend = "4"\nA = "-"\nT = "3"\nB:append = "only"',
    values: { A: "42-13", B: "only" },
    ...modern,
  },
  {
    name: ":remove works on expanded words and keeps the blanks",
    text: 'W = "b d"\nA = " a ${W}  c/b"\nA:remove = "${W} z"\nA:remove:off = "a"\nB = "<${A}>"\nC = ""\nC:remove = "c"',
    values: { A: " a    c/b", B: "< a    c/b>", C: "" },
    ...modern,
  },
  {
    name: "the override that stands last in OVERRIDES wins, and a longer key beats a shorter",
    text: 'OVERRIDES = "p:q:r_1"\nA = "own"\nA:q = "q"\nA:p = "p"\nA:off = "off"\nB:r_1 = "r"\nB:q = "q"\nC:r_1:p:q = "all"\nC:r_1 = "r"\nD:p:off = "half"',
    values: { A: "q", B: "r", C: "all", D: null },
    ...modern,
  },
  {
    name: "an append to an override replaces the value; an override on an append does not",
    text: 'OVERRIDES = "p"\nA = "own"\nA:p:append = "+"\nB = "own"\nB:append:p = "+"\nC:append = "+"\nC:p = "p"\nD:append:off = "+"',
    values: { A: "+", B: "own+", C: "p+", D: null },
    ...modern,
  },
  {
    name: "an override's :remove passes on only if it took a word of the override",
    text: 'OVERRIDES = "p"\nA:p = "x y"\nA:p:remove = "x"\nA:append = " x"\nB:p = "y"\nB:p:remove = "x"\nB:append = " x"',
    values: { A: " y ", B: "y x" },
    ...modern,
  },
  {
    name: "setVar drops appends, removals and active overrides; appendVar drops nothing",
    text: `OVERRIDES = "p"\nA = "x"\nA:append = " y"\nA:remove = "z"\nA:p = "p"\nB:p = "p"\nB:append = " 1"\n${python(
      'd.setVar("A", "z")',
      'd.appendVar("B", " 2")',
      'd.prependVar("B", "${PN} ")',
    )}`,
    values: { A: "z", "A:p": null, B: "x p 1 2" },
    ...modern,
  },
  {
    name: "a weak default on an append key is a variable of that odd name",
    text: 'OVERRIDES = "p"\nA = "own"\nA:append:p ??= "weak"',
    values: { A: "own", "A:append": "weak" },
    ...modern,
  },
  {
    name: "OVERRIDES may depend on variables, and on overrides",
    text: 'OVERRIDES = "p:${MORE}"\nMORE = "q"\nMORE:p = "r"\nA:q = "q"\nA:r = "r"',
    values: { A: "r" },
    ...modern,
  },
  {
    name: "an inactive append makes an unset variable empty before the colon syntax",
    text: 'OVERRIDES = "p:x86_64"\nA_append_off = "+"\nB = "own"\nB_append_p = "+"\nC_x86_64 = "arch"\nD:p = "colon"\nE = "a b"\nE_remove = "a"',
    values: { A: "", B: "own+", C: "arch", D: "colon", E: " b" },
    before: "1.52",
  },

  // Keys
  {
    name: "key expansion replaces a key of the same name, in the order of the old names",
    text: 'ONE = "k"\nTWO = "k"\nV_k = "plain"\nV_${TWO} = "two"\nV_${ONE} = "one"\nW_${NONE} = "stays"',
    values: { V_k: "two", "W_${NONE}": "stays" },
  },
  {
    name: "an expanded key can be an override, or an append",
    text: 'PN = "g++_1"\nOVERRIDES = "p:pn-${PN}:${PN}"\nA = "own"\nA:pn-${PN} = "mine"\nB:${PN} = "b"\nB:${PN}:p = "bp"\nC = "c"\nC:append:${PN} = "+"\nT = "t"\nT:${PN}-dev = "${T} dev"',
    values: { A: "mine", B: "bp", C: "c+", "T:g++_1-dev": "t dev" },
    ...modern,
  },
  {
    name: "renameVar takes overrides and appends along, but no flags",
    text: `OVERRIDES = "p"\nA:old:p = "p"\nA:old:append = "+"\nB = "b"\nB[f] = "flag"\n${python(
      'd.renameVar("A:old", "A:new")',
      'd.renameVar("B", "C")',
      'd.setVar("SEEN", str(d.getVarFlag("C", "f")))',
    )}`,
    values: { "A:new": "p+", "A:old": null, B: null, C: "b", SEEN: "None" },
    ...modern,
  },

  // Finalisation
  {
    name: "anonymous functions run after all the text, in order",
    text: `${python('d.setVar("A", "late")')}A = "early"\npython __anonymous () {\n    d.appendVar("B", " two")\n}\nB = "one"\n${python('d.appendVar("B", " three")')}`,
    values: { A: "late", B: "one two three" },
  },
  {
    name: "handlers hear the events of their mask, around key expansion and the anonymous functions",
    text:
      'K_${PN} = "k"\npython hear () {\n    e.data.appendVar("LOG", " %s:%s" % (bb.event.getName(e), e.data.getVar("K_x")))\n}\naddhandler hear\n' +
      `hear[eventmask] = "bb.event.RecipePreFinalise bb.event.RecipeTaskPreProcess bb.event.RecipeParsed"\n${python('d.appendVar("LOG", " anonymous")')}`,
    values: { LOG: " RecipePreFinalise:None anonymous RecipeTaskPreProcess:k RecipeParsed:k" },
  },
  {
    name: "a variant's changes do not reach the recipe itself",
    text: 'A_b:p = "p"\nON = ":p"\nOVERRIDES = "none${ON}"\nBBCLASSEXTEND = "mover other:arg"',
    files: { "classes/mover.bbclass": `ON = ""\n${python('d.renameVar("A_b", "A_c")')}`, "classes/other.bbclass": "" },
    values: { A_b: "p", PN: "x" },
    variants: {
      mover: { A_b: null, PN: "x-mover" },
      "other:arg": { A_b: "p", PN: "x", BBEXTENDCURR: "other", BBEXTENDVARIANT: "arg" },
    },
    ...modern,
  },
  {
    name: "a deferred inherit sees what follows it",
    text: 'inherit_defer ${WHICH}\nWHICH = "late"\nA = "recipe"',
    files: { "classes/late.bbclass": 'A .= "+class"' },
    values: { A: "recipe+class" },
    from: "2.8",
  },
  {
    name: "a class is read once, and classes-recipe goes before classes",
    text: "inherit once\ninherit once",
    files: { "classes-recipe/once.bbclass": 'A .= "r"', "classes/once.bbclass": 'A .= "c"' },
    values: { A: "r" },
    from: "2.2",
  },
  {
    name: "a class beside the recipe is the last resort",
    text: "inherit near both\ninherit near",
    files: {
      "recipes/x/classes/near.bbclass": 'A .= "near "',
      "recipes/x/classes/both.bbclass": 'A .= "hidden"',
      "classes/both.bbclass": 'A .= "layer"',
    },
    values: { A: "near layer" },
    before: "2.2",
  },
  {
    name: "a class beside the recipe is not found",
    text: "inherit near",
    files: { "recipes/x/classes/near.bbclass": "" },
    refused: true,
    from: "2.2",
  },
  {
    name: "addtask and deltask take lists, comments and names without do_",
    text:
      "addtask one two\naddtask three after one after do_two before build# why\naddtask four after three # why\naddtask five\n" +
      'GONE = "five"\nNONE = ""\ndeltask two ${GONE} ${NONE}# why\ndeltask ${NONE}\n' +
      "SEEN = \"${@[(t, d.getVarFlag(t, 'deps')) for t in d.getVar('__BBTASKS')]}\"",
    values: {
      SEEN: "[('do_build', ['do_three']), ('do_one', []), ('do_three', ['do_one']), ('do_four', ['do_three'])]",
    },
    from: "2.10",
  },
  {
    name: "EXPORT_FUNCTIONS yields to the recipe, and a later class replaces an earlier one's stub",
    text:
      "inherit first\ndo_own() {\n    mine\n}\ninherit second\n" +
      "SEEN = \"${@[(d.getVar(f).splitlines()[-1].strip(), d.getVarFlag(f, 'func'), d.getVarFlag(f, 'python')) for f in ('do_own', 'do_sh', 'do_py')]}\"",
    files: Object.fromEntries(
      ["first", "second"].map((name) => [
        `classes/${name}.bbclass`,
        `${name}_do_own() {\n    :\n}\n${name}_do_sh() {\n    :\n}\npython ${name}_do_py() {\n    pass\n}\nEXPORT_FUNCTIONS do_own do_sh do_py\n`,
      ]),
    ),
    values: {
      SEEN: `[('mine', 1, None), ('second_do_sh', 1, None), ("bb.build.exec_func('second_do_py', d)", 1, '1')]`,
    },
    from: "2.8",
  },
  {
    name: "in older releases, a later EXPORT_FUNCTIONS also replaces the recipe's own function",
    text: "inherit early\ndo_own() {\n    mine\n}\ninherit later\nSEEN = \"${@d.getVar('do_own').strip()}\"",
    files: {
      "classes/early.bbclass": "early_do_own() {\n    :\n}\nEXPORT_FUNCTIONS do_own",
      "classes/later.bbclass": "later_do_own() {\n    :\n}\nEXPORT_FUNCTIONS do_own",
    },
    values: { SEEN: "later_do_own" },
    before: "2.8",
  },

  // Files
  {
    name: "an include is searched beside the file, then along BBPATH; it may be missing or empty",
    text: "include near.inc nowhere.inc\nrequire sub/far.inc\nrequire ${@''}\ninclude ${TOPDIR}/../layer/sub/far.inc",
    files: { "recipes/x/near.inc": 'A .= "near "', "near.inc": 'A .= "hidden "', "sub/far.inc": 'A .= "far "' },
    values: { A: "near far far " },
  },
  {
    name: "include_all reads each match in the order of BBPATH",
    text: 'BBPATH .= ":${TOPDIR}/../layer/two:${TOPDIR}/../layer/one"\ninclude_all part.conf\ninclude_all nowhere.conf\ninclude part.conf',
    files: { "one/part.conf": 'A .= "1"', "two/part.conf": 'A .= "2"' },
    values: { A: "212" },
    from: "2.12",
  },
  {
    name: "FILE names the include or bbappend being read, but never a class",
    text: "require in.inc\ninherit top",
    files: {
      "recipes/x/in.inc":
        "I := \"${@os.path.basename(d.getVar('FILE'))} ${@os.path.basename(d.getVar('__BB_RECIPE_FILE'))}\"\ninherit inner",
      "recipes/x/x_%.bbappend": "P := \"${@os.path.basename(d.getVar('FILE'))}\"\ninherit added",
      ...Object.fromEntries(
        ["top", "inner", "added"].map((name) => [
          `classes/${name}.bbclass`,
          `C_${name} := "\${@os.path.basename(d.getVar('FILE'))}"`,
        ]),
      ),
    },
    values: { I: "in.inc x_1.0.bb", P: "x_%.bbappend", C_top: "x_1.0.bb", C_inner: "in.inc", C_added: "x_%.bbappend" },
    from: "2.18",
  },

  // Filters
  {
    name: "a filter runs on every expanded read, and holds for the overriding keys",
    text: `A = "b a"\nA:pkg = "c"\n${python(`d.setVarFilter("A", "suffix(sort(val), '-native')")`, 'd.appendVar("A", " d")', 'd.setVar("RAW", d.getVar("A", False))')}`,
    values: { A: "a-native b-native d-native", "A:pkg": "c-native", RAW: "b a d" },
    from: "2.16",
  },
  {
    name: "the built-in filters",
    text: `${[..."ABCDEFG"].map((name) => `${name} = "u v w"\n`).join("")}H = "u,v"\nI = ""\nB:remove = "v"\n${python(
      `for name, text in zip("ABCDEFGHI", ["prefix(prefix(val, '1'), '2')", "suffix(val, '!')", "remove(val, ['u', 'w'])", "remove(val, 'v z')", "val", " ", "sort(val)", "remove(val, ['u'], ',')", "prefix(val, '1')"]):`,
      "    d.setVarFilter(name, text)",
      'd.setVarFilter("G", None)',
      'd.setVar("END", "")',
    )}`,
    values: { A: "21u 21v 21w", B: "u! w!", C: "v", D: "u w", E: "u v w", F: "u v w", G: "u v w", H: "v", I: "" },
    from: "2.16",
  },
  {
    name: "a filter cannot reach Python's built-ins",
    text: `A = "a"\nB = "\${A}"\n${python(`d.setVarFilter("A", "open(val)")`, 'd.setVar("END", "")')}${fails('d.getVar("B")')}`,
    values: { FAILED: "yes" },
    from: "2.16",
  },

  // What BitBake refuses
  { name: "a function without its closing brace", text: "do_it() {\n    true\n }", refused: true },
  { name: "a comment that continues into a blank line", text: '# one \\\n# two \\\n\nA = "a"', refused: true },
  { name: "a comment inside a continued value", text: 'A = " \\\n# why \\\n  b"', refused: true },
  { name: "a file that ends in a continuation", text: "include \\", refused: true, from: "2.8" },
  { name: "a flag that starts with @", text: 'A[@f] = "a"', refused: true },
  { name: "an assignment without a name", text: '.= "a"', refused: true, from: "2.12" },
  { name: "a comment after a value", text: 'A = "a" # why', refused: true },
  { name: "an indented statement", text: '  A = "a"', refused: true },
  { name: "a stray quote", text: 'A = "a"b"', refused: true },
  { name: "a required file that is missing", text: "require nowhere.inc", refused: true },
  { name: "a class that is missing", text: "inherit nowhere", refused: true },
  { name: "include_all before it existed", text: "include_all part.conf", refused: true, before: "2.12" },
];

export function holdsFor({ from = "0.0", before = "99.0" }, version) {
  const number = (text) => text.split(".", 2).reduce((major, minor) => major * 1000 + Number(minor));
  return number(from) <= number(version) && number(version) < number(before);
}

/** The files of a case, for `writeSmallBuild`. */
export function filesOf({ text, files = {} }) {
  const all = { "recipes/x/x_1.0.bb": text, ...files };
  return Object.fromEntries(Object.entries(all).map(([name, content]) => [`layer/${name}`, `${content}\n`]));
}
