// In real VS Code: why a package is in an image.
import { afterAll, beforeAll, expect, test } from "vitest";
import { openWorkspace, type Workbench } from "./harness";

const RECIPES = "meta-demo/recipes/more";
const patiently = { timeout: 90_000 };

let code: Workbench;
beforeAll(async () => {
  code = await openWorkspace({
    copy: "test/example",
    files: {
      "meta-core/classes/image.bbclass": 'PACKAGES = ""\nRDEPENDS = "${IMAGE_INSTALL}"\n',
      [`${RECIPES}/demo-image.bb`]: 'inherit image\n\nIMAGE_INSTALL = "packagegroup-base \\\n    web"\n',
      [`${RECIPES}/packagegroup-base.bb`]: `SUMMARY = "What every board has"

RDEPENDS:\${PN} = "\\
    sh \\
    \${@bb.utils.contains('DISTRO_FEATURES', \\
        'ipv6', 'ssh', '', d)} \\
"
`,
      [`${RECIPES}/dropbear_1.0.bb`]: 'RPROVIDES:${PN} = "ssh"\nRDEPENDS:${PN} = "openssl"\n',
      [`${RECIPES}/web_1.0.bb`]: 'RDEPENDS:${PN} = "curl"\n',
      [`${RECIPES}/curl_8.bb`]: 'SUMMARY = "Fetches URLs"\n\nRRECOMMENDS:${PN} = "openssl"\n',
      [`${RECIPES}/openssl_3.bb`]: "",
    },
  });
});
afterAll(() => code?.close());

test("the command asks about the word at the cursor, and its answer links to each line", async () => {
  await code.openFile(`${RECIPES}/dropbear_1.0.bb`);
  await code.moveTo("open$0ssl");
  await code.runCommand("Why Is This in the Image?");
  await expect.poll(() => code.page.locator(".quick-input-box input").inputValue()).toBe("openssl");
  await code.press("Enter");
  await code.page.locator(".quick-input-title", { hasText: "in which to look for openssl" }).waitFor();
  await code.pick("demo-image");
  await expect.poll(() => code.visibleText(), patiently).toContain("openssl is installed in demo-image.");
  await expect.poll(() => code.visibleText()).toContain("→ ssh, provided by dropbear");

  await code.page.locator(".detected-link", { hasText: "curl_8.bb:3" }).waitFor();
  await code.page.mouse.move(500, 400);
  await code.page.locator(".workbench-hover").waitFor({ state: "hidden" });
  await code.screenshot("why", { x: 352, y: 34, width: 926, height: 470 });
  await code.followLink("curl_8.bb:3");
  await expect.poll(() => code.position(), patiently).toMatchObject({ file: "curl_8.bb", line: 3 });
});
