/** The hover on a keyword or an operator. */
import { helpText, KEYWORD_HELP, OPERATOR_HELP, type Keyword } from "../../explain/help";
import type { Writer } from "../../explain/writer";
import type { SourceFile } from "../../syntax/reader";
import type { Span, Statement } from "../../syntax/statements";

export function describeSyntax(
  writer: Writer,
  { text }: SourceFile,
  statement: Statement,
  offset: number,
): (Span & { markdown: string }) | undefined {
  // At a word's end stands the next one, which may have a hover of its own.
  const under = ({ start, end }: Span): boolean => start <= offset && offset < end;
  if (statement.kind === "assignment" && under(statement.operatorSpan)) {
    const { operator, operatorSpan } = statement;
    return { ...operatorSpan, markdown: helpText(writer, operator, OPERATOR_HELP[operator]) };
  }
  const found = keywordsOf(text, statement).find(under);
  return found && { ...found, markdown: helpText(writer, found.text, KEYWORD_HELP[found.text as Keyword]) };
}

function keywordsOf(text: string, statement: Statement): (Span & { text: string })[] {
  const { start } = statement;
  const name = statement.kind === "directive" ? statement.argument : statement.key;
  const head = text.slice(start, name?.start ?? text.indexOf("(", start));
  const leading = [...head.matchAll(/\w+/g)].map(({ 0: word, index }) => ({
    text: word,
    start: start + index,
    end: start + index + word.length,
  }));
  const joints = statement.kind === "directive" && statement.keyword === "addtask" ? statement.words : [];
  return [
    ...leading.filter((word) => Object.hasOwn(KEYWORD_HELP, word.text)),
    ...joints.filter((word) => word.text === "after" || word.text === "before"),
  ];
}
