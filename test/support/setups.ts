// The files that turn the example into a kas project, or into what bitbake-setup lays out.

/** The example's layers are the repositories. Remove the example's build/ to leave kas the only set-up. */
export const KAS_FILES = {
  ".git/HEAD": "",
  "kas/base.yml": `header:
  version: 14
repos:
  own:
    layers:
      meta-demo:
  core:
    url: https://example.com/core.git
    path: meta-core
local_conf_header:
  features: |
    DISTRO_FEATURES:append = " x11"
    COLOUR = "red"
`,
  "kas/arm.yml": `header:
  version: 14
  includes:
    - kas/base.yml
machine: demoarm
env:
  FLAVOUR: mild
`,
  "kas/debug.yml": `header:
  version: 14
local_conf_header:
  tweaks: |
    COLOUR = "blue"
`,
};

export const FRAGMENT_FILES = {
  "build/conf/local.conf": `OE_FRAGMENTS += "machine/demo64 distro/plain demo/debug/checks"
DESCRIBED = "SUMMARY_OF DESCRIPTION_OF"
BUILTIN = "machine:MACHINE distro:DISTRO"
addfragments conf/fragments OE_FRAGMENTS DESCRIBED BUILTIN
require conf/distro/\${DISTRO}.conf
`,
  "meta-core/conf/distro/plain.conf": 'INIT = "sysvinit"\n',
  "meta-core/conf/distro/fancy.conf": 'INIT = "systemd"\n',
  "meta-demo/conf/fragments/debug/checks.conf": `SUMMARY_OF = "Runs more checks"
DESCRIPTION_OF = "They are slow, \\
but thorough."
CHECKS = "1"
`,
  "meta-demo/conf/fragments/small.conf": 'SUMMARY_OF = "Saves space"\n',
};

/** One include whose users are skipped, not preferred, built and not preferred. */
export const VERSION_FILES = {
  "meta-demo/recipes/tool/tool.inc": 'SUMMARY = "Tool ${PV}"\n',
  "meta-demo/recipes/tool/tool_0.9.bb": 'require tool.inc\npython () {\n    raise bb.parse.SkipRecipe("too old")\n}\n',
  "meta-demo/recipes/tool/tool_1.0.bb": 'require tool.inc\nDEFAULT_PREFERENCE = "-1"\n',
  "meta-demo/recipes/tool/tool_2.0.bb": "require tool.inc\n",
  "meta-demo/recipes/tool/tool_3.0.bb": 'require tool.inc\nDEFAULT_PREFERENCE = "-1"\n',
};

/** In the format of `fixture`. */
export function asFixture(files: Record<string, string>) {
  return Object.entries(files)
    .map(([path, text]) => `//- ${path}\n${text.replace(/.$/, "$&\n")}`)
    .join("");
}
