// The tasks that depend on a variable, in its hover.
import { expect, test } from "vitest";
import { hover } from "../../server/src/ide/hover/hover";
import { readyTaskInputs, taskInputs } from "../../server/src/signature/task-inputs";
import { fixture, RECIPE } from "../support/fixture";

test("are named in their order once they are known, and the hover does not wait for them", () => {
  const { workspace, at, variant } = fixture(`
    INNER = "1"
    WORDS = "a b"
    IDLE = "1"
    LEFT_OUT = "1"
    OUTER = "\${INNER} \${LEFT_OUT}"
    do_install() {
        echo \${OUTER}
    }
    do_configure() {
        echo \${INNER} \${@bb.utils.contains('WORDS', 'a', 'y', 'n', d)}
    }
    //- build/conf/local.conf +
    BB_BASEHASH_IGNORE_VARS = "LEFT_OUT"
  `);
  const text = (line: number) => hover(workspace, { file: at(RECIPE), position: { line, column: 2 } })!.markdown;
  expect(text(1)).not.toContain("depend");
  expect(readyTaskInputs(variant())).toBeUndefined();

  taskInputs(variant());
  expect(text(1)).toContain("Tasks that depend on it: `do_configure`, `do_install`.");
  expect(text(2)).toContain("Tasks that depend only on certain words of it: `do_configure`.");
  expect(text(3)).not.toContain("depend");
  expect(text(4)).toContain("left out of all task hashes");
});
