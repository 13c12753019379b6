/** What can be told about kas files without a YAML parser. The client uses it too. */

export function looksLikeKas(text: string): boolean {
  return /^["']?header["']?[ \t]*:/m.test(text) && /[\s{,]["']?version["']?[ \t]*:/.test(text);
}

export function hasKasExtension(path: string): boolean {
  return /\.(?:ya?ml|json)$/.test(path);
}

/** The files of `a.yml:b.yml`, or of a list of such texts. The colon of `C:` or `${env:NAME}` joins nothing. */
export function splitKasFiles(written: unknown): string[] {
  return [written]
    .flat()
    .flatMap((text) => (typeof text === "string" ? text.split(/(?<!(?:^|:)[A-Za-z]|\$\{\w+):/) : []))
    .filter((file) => file.trim() !== "");
}
