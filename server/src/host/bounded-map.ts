/** A cache that forgets the older half of its entries when it is full, so that memory stays flat under typing. */

export class BoundedMap<Key, Value> {
  private recent = new Map<Key, Value>();
  private older = new Map<Key, Value>();

  constructor(private readonly capacity: number) {}

  get(key: Key): Value | undefined {
    const found = this.recent.get(key);
    if (found !== undefined) return found;
    const aged = this.older.get(key);
    if (aged !== undefined) this.set(key, aged);
    return aged;
  }

  set(key: Key, value: Value): Value {
    if (this.recent.size * 2 >= this.capacity) {
      this.older = this.recent;
      this.recent = new Map();
    }
    this.recent.set(key, value);
    return value;
  }

  clear(): void {
    this.recent.clear();
    this.older.clear();
  }
}
