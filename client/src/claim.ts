// Gives the BitBake language to the .conf and .inc files that are BitBake's, as they open.
import { languages, workspace, type Disposable, type TextDocument } from "vscode";
import { hasOnlyBareValues, isBitBakeFile } from "./ownership";

export function claimBitBakeFiles(): Disposable {
  // A change of language reopens the same document. Looking at each once lets the user pick another language.
  const seen = new WeakSet<TextDocument>();
  const claim = (document: TextDocument): void => {
    if (seen.has(document)) return;
    seen.add(document);
    if (document.languageId === "bitbake" || !isBitBakeFile(document.uri.fsPath)) return;
    if (hasOnlyBareValues(document.getText())) return;
    // This fails only when the document has closed meanwhile.
    languages.setTextDocumentLanguage(document, "bitbake").then(undefined, () => undefined);
  };
  workspace.textDocuments.forEach(claim);
  return workspace.onDidOpenTextDocument(claim);
}
