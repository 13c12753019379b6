// Why a package is in an image, or is not.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { whyText } from "../../server/src/queries/why/text";
import { why } from "../../server/src/queries/why/why";
import { bblens, editorOn } from "../support/command";
import { fixture, writeFixture } from "../support/fixture";
import { LOCAL, recipe } from "./support";

const IMAGE = `
  IMAGE_INSTALL = "group \\
      unwanted"
  IMAGE_FEATURES = "remote"
  IMAGE_INSTALL:append:demoarm = " arm-only"
  inherit image
  //- meta-core/classes/image.bbclass
  PACKAGES = ""
  FEATURE_PACKAGES_remote = "ssh"
  FEATURE_PACKAGES_debug = "tools"
  FEATURES = "\${@' '.join(d.getVar('FEATURE_PACKAGES_' + one) for one in d.getVar('IMAGE_FEATURES').split())}"
  RDEPENDS = "\${IMAGE_INSTALL} \${FEATURES}"
  do_build[recrdeptask] = "do_install"
  //- meta-core/classes/base.bbclass +
  python () {
      for option in (d.getVar("PACKAGECONFIG") or "").split():
          fields = d.getVarFlag("PACKAGECONFIG", option).split(",")
          d.appendVar("DEPENDS", " " + fields[2])
  }
  ${recipe("group_1")}
  RDEPENDS:\${PN} = "editor \${@bb.utils.contains('DISTRO_FEATURES', 'ipv6', 'net', '', d)}"
  RRECOMMENDS:\${PN} = "extras"
  RDEPENDS:\${PN}-dev = "sh"
  do_install[rdeptask] = "do_fetch"
  ${recipe("ssh_1")}
  PACKAGECONFIG = "zip"
  PACKAGECONFIG[zip] = ",,zlib"
  PACKAGECONFIG[pam] = ",,,pam"
  RDEPENDS:\${PN} = "net"
  ${recipe("nano_1")}
  RPROVIDES:\${PN} = "editor"
  RDEPENDS:\${PN} = "net"
  ${recipe("vim_1")}
  RPROVIDES:\${PN} = "editor"
  ${recipe("extras_1")}
  RDEPENDS:\${PN} = "games"
  ${recipe("tools_1")}
  RDEPENDS:\${PN} = "gdb"
  ${recipe("shy_1")}
  python () {
      raise bb.parse.SkipRecipe("needs wayland")
  }
  ${["net_1", "games_1", "gdb_1", "pam_1", "unwanted_1", "arm-only_1"].map(recipe).join("\n")}
  ${LOCAL}
  IMAGE_INSTALL:remove = "unwanted"
  BAD_RECOMMENDATIONS = "extras"
  PREFERRED_RPROVIDER_editor = "nano"
`;

function asking() {
  const { workspace } = fixture(IMAGE);
  const answer = (name: string) => workspace.run(() => why(workspace, { target: "x", name }));
  const text = (name: string) =>
    whyText(answer(name), path.basename).text.replace(/(local.conf|bitbake.conf):\d+/g, "$1");
  return { answer, text };
}

test("the shortest chains have each link's line, and what turns it on", () => {
  const { answer, text } = asking();
  expect(text("net")).toContain(`net is installed in x.

x
  → group
      RDEPENDS › IMAGE_INSTALL  x_1.0.bb:1
  → net
      RDEPENDS:group  group_1.bb:1
      because DISTRO_FEATURES has ipv6  bitbake.conf

x
  → ssh
      RDEPENDS › FEATURES › FEATURE_PACKAGES_remote  image.bbclass:2
      because IMAGE_FEATURES has remote  x_1.0.bb:3
  → net
      RDEPENDS:ssh  ssh_1.bb:4

Also asked for by nano.

Dependencies on shared libraries are found only in a build`);
  expect(text("nano")).toContain("→ editor, provided by nano\n");
  expect(answer("zlib").status).toBe("built");
  expect(text("zlib")).toContain(
    "DEPENDS › PACKAGECONFIG[zip]  ssh_1.bb:2\n      because PACKAGECONFIG has zip  ssh_1.bb:1",
  );
  expect(answer("sh")).toMatchObject({
    status: "built",
    chains: [[{ to: "group" }, { variable: "RDEPENDS:group-dev" }]],
  });
});

test("a package that is not there gets what keeps it out", () => {
  const { answer, text } = asking();
  expect(text("unwanted")).toContain("- IMAGE_INSTALL:remove takes unwanted out of x.  local.conf\n\n");
  expect(text("games")).toContain(
    "recommends extras, which brings games, but BAD_RECOMMENDATIONS keeps that out.  local.conf",
  );
  expect(text("gdb")).toContain(
    "The feature debug would install tools, which brings gdb, but IMAGE_FEATURES does not have it.",
  );
  expect(text("pam")).toContain("The option pam of ssh asks for it, and is not in its PACKAGECONFIG.  ssh_1.bb:3");
  expect(text("vim")).toContain("but PREFERRED_RPROVIDER_editor chooses nano.  local.conf");
  expect(text("arm-only")).toContain("but the override demoarm is not active.  x_1.0.bb:4");
  expect(text("shy")).toContain("The recipe shy is skipped: needs wayland.  shy_1.bb:2");
  expect(answer("hello")).toMatchObject({ status: "absent", chains: [], reasons: [] });
  expect(() => answer("nanoo")).toThrow("Did you mean nano?");
});

test("the command prints an object for each chain, and refuses what it cannot answer", () => {
  const { root, at } = writeFixture(IMAGE);
  const objects = (name: string) =>
    bblens(root, "why", "--json", "x", name)
      .stdout.trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  expect(objects("net").map(({ links }) => links.at(-1))).toMatchObject([
    { from: "group", to: "net", variable: "RDEPENDS:group", file: at("meta-demo/recipes/more/group_1.bb"), line: 1 },
    { from: "ssh", line: 4 },
  ]);
  expect(objects("unwanted")).toMatchObject([
    { status: "absent", links: [], reasons: [{ file: at("build/conf/local.conf") }] },
  ]);
  expect(bblens(root, "why", "y", "net")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Nothing provides y"),
  });
});

test("the editor's answer counts unsaved text, and links to the lines", async () => {
  const { editor, file } = await editorOn(IMAGE);
  await editor.edit(file, 'inherit image\nIMAGE_FEATURES = ""\nIMAGE_INSTALL = "gdb"\n');
  const uri = pathToFileURL(file).href;
  const { text, links } = await editor.request("bitbakeLens/why", { uri, target: "x", name: "gdb" });
  expect(links.map(({ start, end, target }) => [text.slice(start, end), target])).toEqual([
    ["x_1.0.bb:3", `${uri}#L3`],
  ]);
});
