/** The `bblens` command. It exits with 2 when it could not run. */
import { Command, CommanderError } from "commander";
import manifest from "../../../package.json";
import { startServer } from "../lsp/server";
import { UsageError } from "../workspace/settings";
import { addCheckCommand } from "./check/check";
import { addEnvCommand } from "./env";
import { addGetvarCommand } from "./getvar";
import { isOutOfMemory, tooLittleMemory, withinMemory } from "./memory";
import { addSignatureCommands } from "./signatures";
import { addTasksCommand } from "./tasks";
import { complain, outliveReaders } from "./terminal";
import { addWhyCommand } from "./why";

const program = new Command("bblens")
  .description("Evaluates BitBake metadata without starting BitBake.")
  .version(manifest.version)
  .exitOverride()
  .showHelpAfterError("Run it with --help to see what it takes.")
  .addHelpText(
    "after",
    `
Start in the folder that holds your build directory, or name that with --build-dir or --kas:
  bblens getvar -r busybox WORKDIR    a value, and the lines that made it
  bblens check meta-mine              the findings for a layer
  bblens help COMMAND                 the flags of a command`,
  );

addGetvarCommand(program);
addCheckCommand(program);
addEnvCommand(program);
addTasksCommand(program);
addSignatureCommands(program);
addWhyCommand(program);
program
  .command("lsp")
  .description("run the language server, for any editor")
  .option("--stdio", "talk over standard input and output (the default)")
  .option("--node-ipc", "talk over Node's channel to the parent process")
  .option("--clientProcessId <pid>", "end when that process has ended")
  .action((options: { nodeIpc?: boolean }) => startServer(options.nodeIpc ? "ipc" : "stdio"));

outliveReaders();
withinMemory(() => void run());

async function run(): Promise<void> {
  // Node ends with 0 when nothing is left to wait for, even if that is because a worker could not start.
  const abandoned = (): void => fail(new Error("The work stopped before it was done."));
  process.once("beforeExit", abandoned);
  await program.parseAsync().catch(fail);
  process.off("beforeExit", abandoned);
}

function fail(error: unknown): void {
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
  if (error instanceof UsageError) complain(`bblens: ${error.message}`);
  else if (isOutOfMemory(error)) complain(`bblens: ${tooLittleMemory()}`);
  else if (!(error instanceof CommanderError))
    complain(`bblens has a bug. Please report this:\n${String((error as Error).stack)}`);
}
