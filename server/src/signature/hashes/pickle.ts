/** Reads the plain data in a Python pickle, as BitBake wrote its sigdata until 1.50. Nothing in it is ever run. */

const MARK = Symbol("mark");

/** Sets and tuples become arrays, and dictionaries objects. Throws `RangeError` for anything else, and for damage. */
export function unpickle(bytes: Uint8Array): unknown {
  const data = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const stack: unknown[] = [];
  const memo: unknown[] = [];
  let at = 0;
  const number = (size: number): number => data.readUIntLE((at += size) - size, size);
  const text = (size: number): string => data.toString("utf8", at, (at += size));
  const marked = (): unknown[] => stack.splice(stack.lastIndexOf(MARK)).slice(1);
  const extend = (items: unknown[]): unknown => (stack.at(-1) as unknown[]).push(...items);
  const assign = (items: unknown[]): void => {
    for (let index = 0; index < items.length; index += 2)
      (stack.at(-1) as Record<string, unknown>)[items[index] as string] = items[index + 1];
  };
  const steps: Record<string, (() => unknown) | undefined> = {
    "\x80": () => (at += 1),
    "\x95": () => (at += 8),
    "(": () => stack.push(MARK),
    N: () => stack.push(null),
    "\x88": () => stack.push(true),
    "\x89": () => stack.push(false),
    K: () => stack.push(number(1)),
    M: () => stack.push(number(2)),
    J: () => stack.push(number(4) | 0),
    "\x8c": () => stack.push(text(number(1))),
    X: () => stack.push(text(number(4))),
    "}": () => stack.push(Object.create(null)),
    "]": () => stack.push([]),
    ")": () => stack.push([]),
    "\x8f": () => stack.push([]),
    "\x85": () => stack.push(stack.splice(-1)),
    "\x86": () => stack.push(stack.splice(-2)),
    "\x87": () => stack.push(stack.splice(-3)),
    t: () => stack.push(marked()),
    "\x91": () => stack.push(marked()),
    a: () => extend(stack.splice(-1)),
    e: () => extend(marked()),
    "\x90": () => extend(marked()),
    s: () => assign(stack.splice(-2)),
    u: () => assign(marked()),
    "\x94": () => memo.push(stack.at(-1)),
    q: () => (memo[number(1)] = stack.at(-1)),
    r: () => (memo[number(4)] = stack.at(-1)),
    h: () => stack.push(memo[number(1)]),
    j: () => stack.push(memo[number(4)]),
  };
  for (let code; (code = String.fromCharCode(number(1))) !== ".";) {
    const step = steps[code];
    if (!step) throw new RangeError(`The pickle holds more than plain data, at byte ${at - 1}.`);
    step();
  }
  return stack.pop();
}
