/** One worker of low priority, for work that gives way to the user's typing. */
import type { Settings } from "../../workspace/settings";
import { Pool } from "../pool";
import type { Service } from "../service";

export class YieldingPool extends Pool {
  /** Awaited before each recipe. It may throw. */
  wait: () => Promise<unknown> = () => Promise.resolve();

  constructor(root: string, settings: Settings) {
    super(root, settings, 1);
    this.first.request("lowerPriority", undefined).catch(() => undefined);
  }

  override each<Item, Result>(
    items: readonly Item[],
    ask: (service: Service, item: Item) => Promise<Result>,
    take: (result: Result, item: Item) => void | Promise<void>,
  ): Promise<void> {
    return super.each(items, (service, item) => this.wait().then(() => ask(service, item)), take);
  }
}
