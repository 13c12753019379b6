// Where `bitbake -g` fails although the target has a provider.
import { expect, test } from "vitest";
import { targetTasks } from "../../server/src/queries/tasks";
import { bblens } from "../support/command";
import { writeFixture } from "../support/fixture";
import { graph, LOCAL, recipe } from "./support";

const RIVALS = `
  DEPENDS = "a b"
  ${recipe("a_1")}
  PROVIDES = "virtual/gl virtual/allowed"
  ${recipe("b_1")}
  PROVIDES = "virtual/gl virtual/allowed"
`;

function errorsIn(text: string) {
  const { workspace } = graph(text);
  return (target: string) => workspace.run(() => targetTasks(workspace, { targets: [target], form: "graph" })).errors;
}

test("two recipes that provide one name may not both be built, nor two versions of one", () => {
  const errors = errorsIn(`${RIVALS}
  ${recipe("c_1")}
  PROVIDES = "virtual/allowed old"
  ${recipe("c_2")}
  ${recipe("both_1")}
  DEPENDS = "c old"
  ${recipe("fine_1")}
  DEPENDS = "a old"
  ${LOCAL}
  BB_MULTI_PROVIDER_ALLOWED = "virtual/allowed"
  `);
  expect(errors("x")).toEqual([
    expect.stringMatching(/provide virtual\/gl are due to be built.*\n.*a_1.bb\n.*b_1.bb$/),
  ]);
  expect(errors("both")).toEqual([expect.stringContaining("Several versions of c are due to be built")]);
  expect(errors("fine")).toEqual([]);
});

test("a provider that was considered counts, whether or not it is chosen", () => {
  const errors = errorsIn(`
    ${recipe("a_1")}
    PROVIDES = "virtual/gl"
    DEPENDS = "nowhere"
    ${recipe("b_1")}
    PROVIDES = "virtual/gl virtual/egl virtual/gles"
    ${recipe("c_1")}
    PROVIDES = "virtual/egl"
    do_compile[depends] = "zlib:do_deploy"
    ${recipe("d_1")}
    PROVIDES = "virtual/gles"
    do_compile[depends] = "zlib"
    ${LOCAL}
    PREFERRED_PROVIDER_virtual/gl = "a"
  `);
  expect(errors("virtual/gl")).toContainEqual(expect.stringMatching(/^Nothing provides nowhere.\nIt is needed by a,/));
  expect(() => errors("virtual/egl")).toThrow("zlib has no task do_deploy, which c.do_compile[depends] asks for.");
  expect(() => errors("virtual/gles")).toThrow("must have the form name:task");
});

test("the command still prints the graph, and fails", () => {
  const { status, stdout, stderr } = bblens(writeFixture(RIVALS).root, "tasks", "x");
  expect([status, stdout, stderr]).toEqual([
    2,
    expect.stringContaining("x.do_build:"),
    expect.stringContaining("due to be built"),
  ]);
});
