/** A package's script that confuses the build with the image. */
import { isPackageScript, shellFunctions, siteOf } from "../../evidence/shell/functions";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

export const packageScript: Rule = {
  code: "package-script",
  severity: "warning",
  summary: "`pkg_postinst` or its like uses `${D}` for `$D`, or puts itself off with `exit 1`.",
  explanation: `These scripts run when a package is installed: into an image, with the image's folder in the shell's \`$D\`,
or on the device, where \`$D\` is empty. BitBake replaces \`\${D}\` long before, with a folder of this recipe's build.
A script that must run on the device is \`pkg_postinst_ontarget\`; one that fails while an image is made stops \`do_rootfs\`.`,
  example: {
    wrong: "pkg_postinst:${PN}() {\n    touch ${D}${datadir}/ready\n}",
    right: "pkg_postinst:${PN}() {\n    touch $D${datadir}/ready\n}",
  },
  *recipe(checked) {
    for (const shell of checked.once(shellFunctions).filter(isPackageScript)) {
      const { text } = shell.statement.body;
      for (const { index } of text.matchAll(/\$\{D\}/g)) {
        if (!shell.script.words.some(({ start, end }) => start <= index && index < end)) continue;
        const site = siteOf(shell, { start: index, end: index + "${D}".length });
        yield {
          ...site,
          message:
            "BitBake replaces ${D} with a folder of this recipe's build, which is not there when the package is installed. Write $D, which is the root of the image.",
          fixes: /\w/.test(text[index + "${D}".length] ?? "") ? [] : [replacement(site.span, "$D")],
        };
      }
      const deferral = /^\s*if (?:\[|test) (?:-n "\$D"|"?x?"?\$D"? != (?:"x?"|x))[ \];\s]*then\s+(exit 1)\s/dm.exec(
        text,
      );
      const [start, end] = deferral?.indices?.[1] ?? [];
      if (start === undefined || end === undefined || !/^pkg_postinst(?!_ontarget)/.test(shell.name)) continue;
      yield {
        ...siteOf(shell, { start, end }),
        message:
          "A script that fails while the image is made stops do_rootfs. To run it at the first boot, name it pkg_postinst_ontarget and drop this test.",
      };
    }
  },
};
