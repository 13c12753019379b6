// In real VS Code: the colours of a recipe, and which files get the BitBake language.
import { afterAll, beforeAll, expect, test } from "vitest";
import { openWorkspace, type Workbench } from "./harness";

const recipe = `# A web server
SUMMARY = "Serves \${BPN} pages"
DEPENDS:append:class-target = " \${@bb.utils.contains('DISTRO_FEATURES', 'pam', 'libpam', '', d)}"
PACKAGECONFIG[ssl] = "--with-ssl,,openssl"

require web.inc

do_install() {
    if [ -d "\${D}\${bindir}" ]; then
        echo "stray
    fi
}

python () {
    for name in d.getVar("PACKAGES").split():
        bb.note(name)
}

addtask serve after do_install
`;

let code: Workbench;
beforeAll(async () => {
  code = await openWorkspace({
    files: {
      "build/conf/bblayers.conf": 'BBLAYERS = "${TOPDIR}/../meta-web"\n',
      "build/conf/local.conf": 'MACHINE = "board"\n',
      "meta-web/conf/layer.conf": 'BBPATH .= ":${LAYERDIR}"\n',
      "meta-web/conf/machine/board.conf": 'TARGET_ARCH = "arm"\n',
      "meta-web/recipes/web/web_1.0.bb": recipe,
      "meta-web/recipes/web/web.inc": 'LICENSE = "MIT"\n',
      "meta-web/recipes/web/files/nginx.conf": "events {}\n",
      "site/header.inc": "<p>Welcome</p>\n",
    },
  });
});
afterAll(() => code?.close());

test("colours BitBake, shell and Python, and recovers after a stray quote", async () => {
  const keyword = "rgb(197, 134, 192)";
  await code.openFile("meta-web/recipes/web/web_1.0.bb");
  for (const word of ["require", "append", "then", "for", "addtask"]) {
    await expect.poll(() => code.colourOf(word), { message: word }).toBe(keyword);
  }
  await expect.poll(() => code.colourOf("Serves")).toBe("rgb(206, 145, 120)");
  await expect.poll(() => code.colourOf("bindir")).toBe("rgb(156, 220, 254)");
  await code.screenshot("colours");
});

test.each(["meta-web/recipes/web/web.inc", "meta-web/conf/machine/board.conf", "build/conf/local.conf"])(
  "claims %s",
  async (path) => {
    await code.openFile(path);
    await expect.poll(() => code.language()).toBe("BitBake");
  },
);

test.each(["meta-web/recipes/web/files/nginx.conf", "site/header.inc"])("leaves %s alone", async (path) => {
  await code.openFile(path);
  await expect.poll(() => code.language()).not.toBe("BitBake");
  // A claim would have arrived by the time another file has opened.
  await code.openFile("build/conf/local.conf");
  await expect.poll(() => code.language()).toBe("BitBake");
  await code.openFile(path);
  await expect.poll(() => code.language()).not.toBe("BitBake");
});

test("keeps a language that the user picks", async () => {
  await code.openFile("meta-web/recipes/web/web.inc");
  await expect.poll(() => code.language()).toBe("BitBake");
  await code.runCommand("Change Language Mode");
  await code.pick("Makefile");
  await expect.poll(() => code.language()).toBe("Makefile");
  await code.moveTo('"M$0IT"');
  expect(await code.language()).toBe("Makefile");
});
