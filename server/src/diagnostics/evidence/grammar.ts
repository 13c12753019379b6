/** The lines of a file that one release of BitBake refuses to read. The reader itself takes what any release takes. */
import type { Dialect } from "../../datastore/dialect";
import { statementAt, type SourceFile } from "../../syntax/reader";
import type { Directive, Statement, SyntaxProblem } from "../../syntax/statements";
import type { Repair, Report } from "../rule";

export function syntaxErrorsIn(source: SourceFile, dialect: Dialect): Report[] {
  const ofRelease = source.statements.flatMap((statement) => refusalOf(source, statement, dialect) ?? []);
  const all = [...source.problems.map((problem) => fromReader(source, problem, dialect)), ...ofRelease];
  // For BitBake, all that follows an unclosed function is its body.
  const open = source.problems.find(({ unfinished }) => unfinished);
  return open ? all.filter(({ span }) => span.start <= open.start) : all;
}

/** An older release keeps an unfinished statement where the next file that it opens overwrites it. */
function fromReader(source: SourceFile, problem: SyntaxProblem, dialect: Dialect): Report {
  const { message, unfinished, start } = problem;
  const opensFile = (statement: Statement): boolean =>
    statement.kind === "directive" &&
    statement.end < start &&
    /^(?:inherit|include|require)$/.test(statement.keyword) &&
    !statement.argument.text.endsWith(".conf");
  if (!unfinished || dialect.noticesUnfinished || !source.statements.some(opensFile))
    return { source, span: problem, message, fixes: movingComment(source, problem) };
  const effect = "This BitBake silently drops everything from here to the end of the file.";
  return { source, span: problem, message: `${message} ${effect}`, atMost: "warning" };
}

function refusalOf(source: SourceFile, statement: Statement, dialect: Dialect): Report | undefined {
  if (statement.kind === "directive") return refusedDirective(source, statement, dialect);
  const flag = statement.kind === "assignment" || statement.kind === "unset" ? statement.flag : undefined;
  if (!flag) return undefined;
  const unset = statement.kind === "unset";
  const refuse = (message: string): Report => ({ source, span: flag, message });
  if (flag.text.includes("@") && !dialect.atInFlags) return refuse(needs("An `@` in a flag's name", "2.4", dialect));
  if (unset && flag.text.includes("/")) return refuse("`unset` cannot take a flag with `/`. Use d.delVarFlag().");
  if (flag.text.includes("/") && !dialect.slashInFlags) return refuse(needs("A `/` in a flag's name", "2.12", dialect));
  if (unset && flag.text.length === 1 && dialect.atInFlags)
    return refuse("`unset` cannot take a flag of one character in this release. Use d.delVarFlag().");
  return undefined;
}

function refusedDirective(source: SourceFile, directive: Directive, dialect: Dialect): Report | undefined {
  const { keyword, words, argument } = directive;
  if (keyword !== "addtask" && keyword !== "deltask") return undefined;
  const takesLists = keyword === "addtask" ? dialect.addtaskLists : dialect.deltaskLists;
  if (!takesLists && !/^[\p{L}\p{N}_]/u.test(argument.text)) {
    const message = `In BitBake ${dialect.version}, \`${keyword}\` takes a plain name of letters, digits and \`_\`.`;
    return { source, span: words[0] ?? argument, message };
  }
  const operator = new RegExp(`${dialect.separator}(?:append|prepend|remove)_`);
  const clash = keyword === "addtask" && dialect.checksTaskNames && words.find(({ text }) => operator.test(text));
  if (!clash) return undefined;
  return { source, span: clash, message: `${clash.text} holds the name of an operator. Rename the task.` };
}

/** The fix for a problem that is a directive's comment. */
function movingComment(source: SourceFile, { start }: SyntaxProblem): Repair[] {
  const statement = statementAt(source, start);
  if (statement?.kind !== "directive" || statement.comment?.start !== start) return [];
  const { argument, comment } = statement;
  const lineEnd = /\r\n?|\n/.exec(source.text)?.[0] ?? "\n";
  const edits = [
    { start: statement.start, end: statement.start, text: comment.text + lineEnd },
    { start: argument.end, end: comment.end, text: "" },
  ];
  return [{ title: "Move the comment above the line", edits }];
}

function needs(what: string, release: string, { version }: Dialect): string {
  return `${what} needs BitBake ${release}, but this is ${version}.`;
}
