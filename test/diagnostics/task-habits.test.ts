// Tasks that work only once, or only by luck.
import { describe, expect, test } from "vitest";
import { expectMarked, task } from "./support";

describe("not-repeatable", () => {
  const SOURCES = 'S = "${WORKDIR}/x"\nB = "${WORKDIR}/build"\nSRC_URI = "file://a.bin"\naddtask configure\n';
  const configuring = (...lines: string[]) => expectMarked("not-repeatable", SOURCES + task("do_configure", ...lines));

  test.each(["«rm» ${S}/a", "«mv» ${WORKDIR}/a.bin ${B}", "«ln» -s ${S}/etc/a ${S}", "«mkdir» ${S}/m4"])(
    "finds %s",
    (line) => void configuring(line),
  );
  test.each([
    ["rm -f ${S}/a", "ln -sf a ${S}/b", "mkdir -p ${S}/m4"],
    ["rm ${B}/a"],
    ["[ -e ${S}/a ] && rm ${S}/a", "true"],
    ["touch ${S}/a", "rm ${S}/a"],
    ["tar xf a.tar -C ${S}", "mv ${S}/a ${S}/b"],
    ["rm -f ${S}/b", "ln -s a ${S}/b"],
  ])("leaves %s … alone", (...lines) => void configuring(...lines));

  test("the fix adds the option", () => {
    const made = configuring("«rm» ${S}/a");
    expect(made.apply(made.found[0].fixes[0])).toContain("rm -f ${S}/a");
  });
});

describe("missing-deploy", () => {
  const copy = (word: string) => `${task("do_compile", `cp ${word} .`)}addtask compile\n`;
  test("DEPENDS is not enough", () =>
    void expectMarked("missing-deploy", `DEPENDS = "zlib"\n${copy("«${DEPLOY_DIR_IMAGE}/zImage»")}`));
  test("an earlier task may wait, through a class", () => {
    const waits =
      '//- meta-core/classes/boot.bbclass\ndo_early[depends] = "zlib:do_deploy"\naddtask early before do_compile\n';
    expectMarked("missing-deploy", `inherit boot\n${copy("${DEPLOY_DIR_IMAGE}/zImage")}${waits}`);
  });
});

describe("missing-fakeroot", () => {
  const AFTER = 'do_install[fakeroot] = "1"\naddtask tidy after do_install\n';
  test("finds a change to the installed files", () =>
    void expectMarked("missing-fakeroot", AFTER + task("do_tidy", "«rm» ${D}/a", "rm ${D}/b")));
  test.each([task("fakeroot do_tidy", "rm ${D}/a"), task("do_tidy", "cp ${D}/a ${WORKDIR}")])(
    "leaves %j alone",
    (text) => void expectMarked("missing-fakeroot", AFTER + text),
  );
});

test("unordered-task: sources with patches are ready only after do_patch", () => {
  const tasks = `addtask unpack\naddtask patch after do_unpack\n${task("do_list", "ls ${S}")}`;
  expectMarked(
    "unordered-task",
    `SRC_URI = "file://a.patch"\n${tasks}addtask «list» after do_unpack before do_build\n`,
  );
  expectMarked("unordered-task", `SRC_URI = "file://a"\n${tasks}addtask list after do_unpack before do_build\n`);
});

describe("no-such-task", () => {
  const CLASS = "//- meta-core/classes/report.bbclass\naddtask write_report_file\n";
  test("names the task that was meant", () => {
    const { found } = expectMarked("no-such-task", `deltask «do_write_report»\nX:«task-make-report» = "1"\n${CLASS}`);
    expect(found.map(({ fixes }) => fixes[0].title)).toContain("Change to do_write_report_file");
  });
  test("leaves the task of a class that is not inherited, or of another layer, alone", () =>
    void expectMarked("no-such-task", `deltask do_elsewhere\nX:task-write-report-file = "1"\n${CLASS}`));
});

describe("shell-variable", () => {
  const writing = (word: string, ...lines: string[]) =>
    `do_compile() {\n    dir=a\n    cat > run <<${word}\n${lines.join("\n")}\nEOF\n}\n`;
  test.each(['exec x "«$@»"', "here=1\necho «$here»"])(
    "a here-document loses %j",
    (line) => void expectMarked("shell-variable", writing("EOF", line)),
  );
  test.each([
    ["'EOF'", 'exec x "$@"'],
    ["EOF", 'exec $dir/x "\\$@" $HOME'],
    ["EOF", "$(for p in a b; do echo $p; done)"],
  ])("leaves <<%s with %j alone", (word, line) => void expectMarked("shell-variable", writing(word, line)));

  test("an exported variable reaches the programs", () =>
    void expectMarked("shell-variable", `export MODE = "slow"\n${task("do_compile", "MODE=fast", "make ${MODE}")}`));
});

test("needs-bash: local with all the arguments", () => {
  const made = expectMarked("needs-bash", task("pack", "local «all=$@»", 'local one="$1"'));
  expect(made.apply(made.found[0].fixes[0])).toContain('local all="$*"');
});

test("late-hook: only a change that nothing is made of", () => {
  const hook = (key: string, ...lines: string[]) =>
    expectMarked("late-hook", `IMAGE_ROOTFS = "/build/root"\n${key} += "tidy;"\n${task("tidy", ...lines)}`);
  hook("«IMAGE_POSTPROCESS_COMMAND»", "rm -rf ${IMAGE_ROOTFS}/doc");
  hook("IMAGE_POSTPROCESS_COMMAND", "rm -rf ${IMAGE_ROOTFS}/doc", "tar cf a.tar ${IMAGE_ROOTFS}");
  hook("ROOTFS_POSTPROCESS_COMMAND", "rm -rf ${IMAGE_ROOTFS}/doc");
});

test("host-build: a program for the target is run", () => {
  const building = (compiler: string, run: string) =>
    expectMarked(
      "host-build",
      `CC = "demo-gcc"\nBUILD_CC = "cc"\nB = "/b"\n${task("do_compile", `${compiler} a.c -o gen`, run)}`,
    );
  building("${CC}", "«./gen»");
  building("${BUILD_CC}", "./gen");
});

test("conditions that a shell cannot run", () => {
  expectMarked("broken-test", task("pack", "[ ! «`grep -q a b`» ] || true", '[ "$(grep -c a b)" ] || true'));
  expectMarked("needs-bash", task("do_compile", "if [ «-a» x ] && [ -e x -a -e y ]; then make; fi"));
  expectMarked("broken-test", task("pack", "if «${@bb.utils.contains('PN', 'x', 'true', '', d)}»; then make; fi"));
});

test("package-script: a quote without its partner", () =>
  void expectMarked("package-script", task("pkg_postinst:${PN}", 'echo "done"', '«chmod +x $D/x"»')));

test("bad-task-dependency: a variable that nothing sets", () => {
  const { found } = expectMarked("bad-task-dependency", 'do_compile[depends] += "«${MORE_DEPENDS}»"\n');
  expect(found[0]).toMatchObject({ severity: "error", stage: "parse" });
  expectMarked("bad-task-dependency", 'MORE_DEPENDS ??= ""\ndo_compile[depends] += "${MORE_DEPENDS}"\n');
});

test("bad-task-dependency: a word that Python adds stops the parse of any variant", () => {
  const adding = task(
    "python ",
    "if d.getVar('PN') != 'x':",
    "    «d.appendVarFlag('do_compile', 'depends', ' zlib')»",
  );
  const { found } = expectMarked("bad-task-dependency", `BBCLASSEXTEND = "native"\n${adding}`);
  expect(found[0]).toMatchObject({ severity: "error", stage: "parse" });
});

test("undeclared-tool: a virtual provider may bring the program", () => {
  const host = '//- build/conf/local.conf +\nHOSTTOOLS = "make"\n//- meta-core/recipes/go/go_1.bb\n';
  expectMarked("undeclared-tool", `DEPENDS = "virtual/demo64-go"\n${task("do_compile", "go env")}${host}`);
});
