/** Parses the spellings of a filter into one kind of chain. The text is only parsed, never executed. */

export type Literal = string | number | boolean | null | Literal[];

export interface FilterCall {
  name: string;
  /** Without the value itself. `keyword` is set for Python's `name=literal`. */
  parameters: { keyword?: string; value: Literal }[];
}

export class FilterSyntaxError extends Error {}

/** A `[filter]` flag: `a('x') b('y')`, `a x; b y` or `v.a('x'); v.b('y')`. Steps run left to right. */
export function parseFilterFlag(text: string): FilterCall[] {
  const scanner = new Scanner(text);
  const calls: FilterCall[] = [];
  while (!scanner.atEnd()) {
    if (scanner.take(/;/y)) continue;
    const name = scanner.expect(NAME, "the name of a filter").replace(/^v\./, "");
    calls.push({ name, parameters: scanner.take(/\(/y) ? scanner.parameters() : scanner.bareWords() });
  }
  return calls;
}

/** The argument of a `[filter:name]` flag: words, which may be quoted. */
export function parseFilterWords(text: string): FilterCall["parameters"] {
  const scanner = new Scanner(text);
  const words = scanner.bareWords();
  if (!scanner.atEnd()) throw new FilterSyntaxError("Put the `;` in quotes.");
  return words;
}

/** A `setVarFilter` expression such as `b(a(val), 'x')`, innermost first; undefined for any other shape. */
export function parseFilterExpression(text: string): FilterCall[] | undefined {
  const scanner = new Scanner(text);
  const calls: FilterCall[] = [];
  try {
    while (!scanner.take(/val\b(?!\s*[(.])/y)) {
      calls.push({ name: scanner.expect(NAME, "a name"), parameters: [] });
      scanner.expect(/\(/y, "`(`");
    }
    for (const call of calls.reverse()) {
      scanner.expect(/,|(?=\))/y, "`,`");
      call.parameters = scanner.parameters();
    }
    return scanner.atEnd() ? calls : undefined;
  } catch (error) {
    if (error instanceof FilterSyntaxError) return undefined;
    throw error;
  }
}

/** The call as a Python expression over `val`. */
export function formatFilterCall({ name, parameters }: FilterCall): string {
  const texts = parameters.map(({ keyword, value }) => (keyword ? `${keyword}=` : "") + formatLiteral(value));
  return `${name}(${["val", ...texts].join(", ")})`;
}

function formatLiteral(value: Literal): string {
  if (Array.isArray(value)) return `[${value.map(formatLiteral).join(", ")}]`;
  if (typeof value === "string") return /['\\\p{Cc}]/u.test(value) ? JSON.stringify(value) : `'${value}'`;
  if (typeof value === "boolean") return value ? "True" : "False";
  return value === null ? "None" : String(value);
}

const NAME = /[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*/y;
const CONSTANTS: Record<string, Literal> = { True: true, False: false, None: null };
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", "\\": "\\", "'": "'", '"': '"' };
const MOST_NESTED_LISTS = 20;

class Scanner {
  private at = 0;

  constructor(private readonly text: string) {}

  atEnd(): boolean {
    while (/\s/.test(this.text.charAt(this.at))) this.at++;
    return this.at >= this.text.length;
  }

  private match(pattern: RegExp): string | undefined {
    this.atEnd();
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  take(pattern: RegExp): boolean {
    return this.match(pattern) !== undefined;
  }

  expect(pattern: RegExp, what: string): string {
    const found = this.match(pattern);
    if (found !== undefined) return found;
    const rest = this.text.slice(this.at, this.at + 20);
    throw new FilterSyntaxError(`Expected ${what} ${rest ? `at \`${rest}\`` : "at the end"}.`);
  }

  /** What follows an opening parenthesis, with the closing one. */
  parameters(): FilterCall["parameters"] {
    return this.sequence(/\)/y, /,|(?=\))/y, () => {
      const keyword = this.match(/[A-Za-z_]\w*(?=\s*=)/y);
      if (keyword) this.take(/=/y);
      return { ...(keyword ? { keyword } : {}), value: this.literal(0) };
    });
  }

  bareWords(): FilterCall["parameters"] {
    const words = [];
    while (!this.atEnd() && this.text[this.at] !== ";") {
      words.push({ value: this.quoted() ?? this.expect(/(?:\$\{@[^}]*\}|[^\s;'"()])+/y, "a word") });
    }
    return words;
  }

  private sequence<Item>(closing: RegExp, separator: RegExp, item: () => Item): Item[] {
    const items = [];
    while (!this.take(closing)) {
      items.push(item());
      this.expect(separator, "`,` or a closing bracket");
    }
    return items;
  }

  private literal(depth: number): Literal {
    if (depth < MOST_NESTED_LISTS && this.take(/\[/y)) {
      return this.sequence(/\]/y, /,|(?=\])/y, () => this.literal(depth + 1));
    }
    const text = this.quoted();
    if (text !== undefined) return text;
    const word = this.expect(/(?:True|False|None|-?\d{1,15})\b/y, "a string, number or list");
    return word in CONSTANTS ? (CONSTANTS[word] ?? null) : Number(word);
  }

  private quoted(): string | undefined {
    const quote = this.match(/['"]/y);
    if (!quote) return undefined;
    let text = "";
    for (; this.at < this.text.length; this.at++) {
      const character = this.text.charAt(this.at);
      if (character === quote) {
        this.at++;
        return text;
      }
      const escaped = character === "\\" ? ESCAPES[this.text.charAt(this.at + 1)] : undefined;
      if (escaped) this.at++;
      text += escaped ?? character;
    }
    throw new FilterSyntaxError("A quote is not closed.");
  }
}
