// Completion of licences, features, the parameters of URLs, and whole recipes.
import { expect, test } from "vitest";
import { completion } from "../../server/src/ide/completion/completion";
import { fixture } from "../support/fixture";

function completer(files: string) {
  const { workspace, cursor } = fixture(`$0\n${files}`);
  /** At the end of `text`. */
  return (text: string) => {
    workspace.edit(cursor.file, text);
    const found = workspace.run(() =>
      completion(workspace, { ...cursor, position: { line: 1, column: text.length + 1 } }),
    );
    const suggestions = found?.suggestions ?? [];
    const replaced = text.slice((found?.range.start.column ?? 1) - 1);
    return { suggestions, replaced, labels: suggestions.map(({ label }) => label) };
  };
}

const CONFIGURATION = "//- meta-core/conf/bitbake.conf +\n";

test("licences are those that the layers have texts for", () => {
  const complete = completer(`${CONFIGURATION}COMMON_LICENSE_DIR = "\${TOPDIR}/../common"
LICENSE_PATH = "\${TOPDIR}/../own"
//- common/MIT
//- own/Vendor-1.0
`);
  expect(complete('LICENSE:${PN} = "A &(Ve')).toMatchObject({
    replaced: "Ve",
    labels: ["MIT", "Vendor-1.0", "CLOSED"],
  });
});

test("features are those that some layer asks for, each on or off", () => {
  const complete = completer(`//- meta-demo/recipes/y/y.bb
A = "\${@bb.utils.contains('DISTRO_FEATURES', 'x11 ipv6', 'no', '', d)} \${@bb.utils.filter('MACHINE_FEATURES', 'usb', d)}"
REQUIRED_DISTRO_FEATURES = "pam"
//- meta-core/classes/image.bbclass
IMAGE_FEATURES[validitems] += "read-only"
FEATURE_PACKAGES_tools = "a"
`);
  expect(complete('REQUIRED_DISTRO_FEATURES = "').suggestions).toMatchObject([
    { label: "x11", detail: "on" },
    { label: "ipv6", detail: "on" },
    { label: "pam", detail: "off" },
  ]);
  expect(complete("A = \"${@bb.utils.contains('MACHINE_FEATURES', '").labels).toEqual(["usb"]);
  expect(complete('EXTRA_IMAGE_FEATURES += "').labels).toEqual(["read-only", "tools"]);
});

test("a URL gets the parameters of its kind that it lacks, and their values", () => {
  const complete = completer("");
  const git = complete('SRC_URI = "git://a/b;branch=main;pro');
  expect(git).toMatchObject({ replaced: "pro", labels: expect.arrayContaining(["protocol=", "destsuffix="]) });
  expect(git.labels).not.toContain("branch=");
  expect(complete('SRC_URI = "git://a/b;protocol=h')).toMatchObject({
    replaced: "h",
    labels: expect.arrayContaining(["https"]),
  });
  expect(complete('SRC_URI += "file://a.patch;').labels).toContain("patchdir=");
  expect(complete('SRC_URI = "${MIRROR}/a.tar.gz;').labels).toContain("downloadfilename=");
  expect(complete('LIC_FILES_CHKSUM = "file://COPYING;').labels).toEqual(["md5=", "beginline=", "endline="]);
  expect(complete('SUMMARY = "a;').labels).toEqual([]);
});

test("a task that only other recipes have is not offered before this one's", () => {
  const complete = completer(`${CONFIGURATION}do_compile_kernelmodules[doc] = "Compiles modules"\n`);
  expect(complete("do_comp").labels.filter((label) => label.startsWith("do_comp"))).toEqual(["do_compile"]);
});

test.each([
  ["", 'S = "${WORKDIR}/git"', 'S = "${WORKDIR}"'],
  ['UNPACKDIR = "/u"\nBB_GIT_DEFAULT_DESTSUFFIX = "${BP}"', undefined, 'S = "${UNPACKDIR}"'],
])("an empty recipe is offered whole ones for its release: %j", (settings, ofGit, ofLocal) => {
  const complete = completer(CONFIGURATION + settings);
  const [archive, git, local] = complete("rec").suggestions.flatMap(({ text }) => text ?? []);
  expect(archive.withFields).toContain('SRC_URI = "${6:https://example.org}/\\${BP\\}.tar.gz"');
  expect(archive.plain).toContain("\ninherit cmake\n");
  expect(/^S = .*/m.exec(git.plain)?.[0]).toBe(ofGit);
  expect(/^S = .*/m.exec(local.plain)?.[0]).toBe(ofLocal);
  expect(complete("export rec").suggestions.filter(({ text }) => text)).toEqual([]);
});
