// The rules on shell functions, and the reader under them.
import { expect, test } from "vitest";
import { readShell } from "../../server/src/syntax/shell-script";
import { fieldsOf, UNKNOWN } from "../../server/src/syntax/shell-words";
import { checked, expectMarked } from "./support";

const commandsOf = (code: string) => readShell(code)?.commands.map(({ words }) => words.map(({ text }) => text));

test("the reader gives commands with their words as written, and none from text", () => {
  expect(commandsOf('if ${@f("a b", {})}; then [ "$a" == b ]; fi\n')).toEqual([
    ['${@f("a b", {})}'],
    ["[", '"$a"', "==", "b", "]"],
  ]);
  expect(commandsOf("cat <<EOF > f\nsource x\nEOF\necho $(ls $D/$i-$j.x) 2>&1 more\n")).toEqual([
    ["cat"],
    ["echo", "$(ls $D/$i-$j.x)", "more"],
    ["ls", "$D/$i-$j.x"],
  ]);
  expect(readShell("if true; then\n")).toBeUndefined();
  expect(readShell(`${"$(".repeat(300)}a${")".repeat(300)}`)).toBeUndefined();
});

test("fields follow quotes and variables", () => {
  const variable = (name: string) => ({ list: "a b" })[name];
  expect(fieldsOf(`x/$list "$list" '$list' "" $other/\`id\``, variable)).toEqual([
    "x/a",
    "b",
    "a b",
    "$list",
    "",
    `${UNKNOWN}/${UNKNOWN}`,
  ]);
});

test("what needs bash is found in code, and not in text for the target", () => {
  expectMarked(
    "needs-bash",
    `
    do_compile() {
        «source» ./env
        if «[[» -n $a && $b == c* ]]; then «pushd» src; fi
        rm «\${B}/lib.{a,la}» "x{a,b}" «&> /dev/null»
        echo «-e» "a\\n" «\${name//-/_}» \${name%.c} \${PREFERRED_PROVIDER_virtual/kernel} \${name:-1}
        v=$(test a «==» "$b" && echo «$'\\n'»)
        «flags+=" -g"»
        find . -exec awk '{a,b}' {} \\;
        bash -c 'source x; [[ a == b ]]'
        cat > run <<EOF
    source /etc/x
    EOF
    }
    pkg_postinst_ontarget:\${PN}() {
        source /etc/x
    }
    `,
  );
});

test("a fix lands on its word despite CRLF and blanks at the ends of lines", () => {
  const { found, apply } = checked(
    'do_compile() {  \r\n    echo "é" \\  \r\n b\r\n    [ $a == b -o $a == c ]\r\n}\r\n',
  );
  expect(apply(found.find(({ code }) => code === "needs-bash").fixes[0])).toContain("    [ $a = b -o $a = c ]\r\n");
});

test("tests that cannot work", () => {
  expectMarked(
    "broken-test",
    `
    EMPTY = ""
    OFF = "0"
    do_compile() {
        [ -f a «||» -f b ] && :
        «["$a"» = b ] && :
        [ "$a" = «"b"]» && :
        if «[ -f a»; then :; fi
        [ «"$a"="b"» ] && :
        [ -n «$a» ] && :
        [ «"TARGET_ARCH"» = arm ] && :
        [ $a «>» 3 ] && :
        [ «\${@bb.utils.contains('A', 'x', 'true', 'false', d)}» ] && :
        [ «"\${@bb.utils.contains('A', 'x', 'yes', 'no', d)}"» = 1 ] && :
        if «\${@bb.utils.contains('A', 'x', '1', '0', d)}»; then :; fi
        [ "\${@bb.utils.contains('A', 'x', 'yes', '', d)}" ] && [ \${@bb.utils.contains('A', 'x', '1', '0', d)} = 1 ]
        [ "$a" «-eq» "yes" ] && [ "$a" -eq 1 ]
        [ «\${EMPTY}» != a ] && [ \${EMPTY} != "" ] && [ «\${OFF}» ] && [ \${OFF} != 1 ]
        [ -d «\${EMPTY}» ] && [ -f a ] && [ -f \${EMPTY} ]
        [ -n "$a" -a ! "\${TARGET_ARCH}" = "a=b" ] 2> /dev/null && [ "$a" ] && [ a = b ]
    }
    `,
  );
});

test("slips", () => {
  expectMarked(
    "shell-slip",
    `
    do_compile() {
        export «MODE = »"fast"
        ./configure --a
            «--b»
        cp a b \\
        «cp» -r c d
        sed «-ie» s/a/b/ \${D}/a
        chown -R «root.root» a.b
        echo = b
        install -d «0755» a; install -m «\${S}/a» b; install -Dm 644 -o 500 a b
        sed «-follow-symlinks» -i s/a/b/ a; find . -exec rm {} + -ignore_readdir_race
    }
    do_install() {
        «sudo» make install
    }
    `,
  );
});

test("echo -e is only information where it goes to the log", () => {
  const { found } = checked('do_compile() {\n    echo -e "a"\n    echo -e "b" > c\n    echo -e "d" | cat\n}\n');
  expect(found.map(({ severity }) => severity)).toEqual(["information", "warning", "warning"]);
});

test("package scripts", () => {
  expectMarked("package-script", "pkg_postinst:${PN}() {\n    ln -s /bin/a «${bindir}/b»\n}\n");
  expectMarked("package-script", 'pkg_postinst:${PN}() {\n    [ -n "$D" ] || rm ${bindir}/b\n}\n');
  expectMarked(
    "package-script",
    `
    pkg_postinst:\${PN}() {
        # Not \${D}.
        if [ "x$D" != "x" ]; then
            «exit 1»
        fi
        touch «\${D}»/a $D/b \${D}/c || exit 1
    }
    `,
  );
});

test.each([
  ["find . -name «*.pyc» -delete", "warning"],
  ["find ${D} -name «lib*.la» -delete; find . -name '*.a' -o -name \\*.o", "information"],
  ["echo a1 | tr -d «[:digit:]» | tr -d '[:space:]'", "warning"],
  ["touch «644» a; touch 2024", "warning"],
])("a word that the command does not get as it is meant: %s", (line, severity) => {
  expect(expectMarked("shell-slip", `do_compile() {\n    ${line}\n}\n`).found[0].severity).toBe(severity);
});

test("a package's script that leaves before what a class adds to it", () => {
  const text = (name: string, exit: string) => `inherit systemd
SYSTEMD_SERVICE:\${PN}${name} = "x.service"
pkg_postinst:\${PN}() {
    [ -z "$D" ] || ${exit}
}
//- meta-core/classes/systemd.bbclass
`;
  expectMarked("package-script", text("", "«exit 0»"));
  expectMarked("package-script", text("-dev", "exit 0"));
});

test.each([
  ["broken-test", 'if [ ! «wait_for» "$a" 30 ] || [ some_name = "$a" ]; then :; fi'],
  ["shell-slip", "chmod «664» -R ${D}/a/; chmod -R 644 ${D}/a.conf; chmod -R 755 ${D}/b"],
  ["unquoted-argument", 'oe_runmake «CC=${TOOL}» LD="${TOOL}" N=${PN}'],
])("%s: %s", (code, line) => void expectMarked(code, `TOOL = "gcc -m32"\ndo_compile() {\n    ${line}\n}\n`));
