// Holds each link of `bblens why` against the graph of the real `bitbake -g`, and against BitBake's own values.
import fs from "node:fs";
import path from "node:path";
import { copyBuild, runCommand } from "../bench/bitbake.mjs";
import { oracle } from "./real-bitbake.mjs";
import { bblens, jsonRows } from "./signatures.mjs";

/** With `reuse`, the build's own task-depends.dot is read. Else BitBake runs in a copy. True if every link holds. */
export async function compareWhy(buildDir, bitbake, [target, ...names], { reuse, scratch }) {
  const build = reuse ? buildDir : copyBuild(buildDir, path.join(scratch, "why"));
  if (!reuse) runCommand(build, bitbake, ["-g", target]);
  const graph = readGraph(fs.readFileSync(path.join(build, "task-depends.dot"), "utf8"));
  const answers = names.map((name) => jsonRows(bblens(build, "why", "--json", target, name)));
  const recipes = [target, ...answers.flat().flatMap(({ links }) => links.map(({ recipe }) => recipe))];
  const values = new Map();
  const files = new Set(recipes.flatMap((recipe) => graph.files.get(recipe) ?? []));
  for await (const { variables } of oracle(build, bitbake, [...files])) values.set(variables.PN, variables);

  let passed = true;
  console.log(`Why ${target} has them:`);
  for (const chains of answers) {
    const [{ name, status }] = chains;
    const faults = chains.flatMap(({ links }) =>
      links.flatMap((link, index) =>
        faultsOf(link, links[index - 1]?.recipe ?? target, graph, values).map(
          (fault) => `    ${link.from} → ${link.to}: ${fault}`,
        ),
      ),
    );
    const count = chains.flatMap(({ links }) => links).length;
    console.log([`  ${name}: ${status}, ${count} links, ${faults.length} faults`, ...faults].join("\n"));
    passed &&= faults.length === 0;
  }
  return passed;
}

function faultsOf({ to, variable, via, recipe, package: name, condition, file, line }, asker, graph, values) {
  const words = (owner, key) => values.get(owner)?.[key]?.split(/[\s,]+/) ?? [];
  const task = /^(.*)\[r?depends\]$/.exec(variable)?.[1];
  const offered = ["PN", "PROVIDES", "PACKAGES", `RPROVIDES:${name}`, `RPROVIDES_${name}`, "RPROVIDES"];
  const dynamic = words(recipe, "PACKAGES_DYNAMIC").map((pattern) => new RegExp(`^${pattern.replaceAll("+", "\\+")}`));
  const text = file === null ? "" : (fs.readFileSync(file, "utf8").split("\n")[line - 1] ?? "");
  const checks = {
    [`BitBake's graph has no ${recipe}`]: graph.files.has(recipe),
    [`${recipe} does not offer it`]:
      offered.some((key) => words(recipe, key).includes(to)) || dynamic.some((pattern) => pattern.test(to)),
    [`${variable} does not hold it`]: task
      ? graph.edges.has(`${asker}.${task} ${recipe}`)
      : words(asker, variable).includes(to),
    // A flag's value is not among BitBake's variables, and a variant renames what a list holds.
    [`it is not in each of ${via.join(", ")}`]: via
      .filter((key) => !key.includes("[") && key in (values.get(asker) ?? {}))
      .every((key) => words(asker, key).some((word) => to.includes(word) && word !== "")),
    [`${condition?.variable} lacks ${condition?.word}`]:
      !condition || words(asker, condition.variable).includes(condition.word),
    [`${file}:${line} neither spells it nor has a reference`]:
      text.includes("${") || text.split(/[\s"',:]+/).some((word) => word.length > 1 && to.includes(word)),
  };
  return Object.keys(checks).filter((fault) => !checks[fault]);
}

function readGraph(dot) {
  const labels = [...dot.matchAll(/^"(.*)\.do_\w+" \[label=".*\\n(?:virtual:.*:)?(\/.*)"\]$/gm)];
  const edges = [...dot.matchAll(/^"(.*)" -> "(.*)\.do_\w+"$/gm)];
  return {
    files: new Map(labels.map(([, recipe, file]) => [recipe, file])),
    edges: new Set(edges.map(([, task, recipe]) => `${task} ${recipe}`)),
  };
}
