/** Spreads one request over many files and several workers. */
import os from "node:os";
import type { Settings } from "../workspace/settings";
import { Service } from "./service";

/** A worker costs about as much to start as this many recipes do to evaluate. */
const FILES_PER_WORKER = 20;
/** Each worker has its next request at hand while the answer to the last is on its way. */
const IN_FLIGHT = 2;

export class Pool {
  /** For questions that come before the pass, such as which files there are. */
  readonly first: Service;
  private readonly services: Service[];

  constructor(
    private readonly root: string,
    private readonly settings: Settings,
    private readonly jobs = os.availableParallelism(),
  ) {
    this.first = new Service(root, settings, false);
    this.services = [this.first];
  }

  /** The other workers that have been started. */
  get helpers(): Service[] {
    return this.services.slice(1);
  }

  /** Gives `take` each result in the order of `items`. Stops at the first failure. */
  async each<Item, Result>(
    items: readonly Item[],
    ask: (service: Service, item: Item) => Promise<Result>,
    take: (result: Result, item: Item) => void | Promise<void>,
  ): Promise<void> {
    const wanted = Math.min(this.jobs, Math.ceil(items.length / FILES_PER_WORKER));
    while (this.services.length < wanted) this.services.push(new Service(this.root, this.settings, false));
    const waiting = new Map<number, Result>();
    let asked = 0;
    let taken = 0;
    const work = async (service: Service): Promise<void> => {
      while (asked < items.length) {
        const index = asked++;
        waiting.set(index, await ask(service, items[index] as Item));
        while (waiting.has(taken)) {
          const result = waiting.get(taken) as Result;
          waiting.delete(taken);
          await take(result, items[taken++] as Item);
        }
      }
    };
    try {
      await Promise.all(this.services.flatMap((service) => Array.from({ length: IN_FLIGHT }, () => work(service))));
    } finally {
      asked = items.length;
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.services.map((service) => service.close()));
  }
}
