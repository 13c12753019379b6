/**
 * Remembers Python that writes by all that it said to `d`. Code that touches nothing else asks and writes the same
 * again for as long as it gets the same answers, so its calls can be made without entering Python.
 */
import { MetadataError } from "../datastore/model";
import { BoundedMap } from "../host/bounded-map";
import { interned } from "../host/interned";
import { Tuple, type Plain } from "./machine/marshal";

/** One call of a method of `d`. `slot` is 0 for the datastore that the code was given, and counts its copies from 1. */
interface Step {
  name: string;
  slot: number;
  parameters: Plain[];
  answer: Plain;
}

interface Transcript {
  steps: Step[];
  /** The text of a `${@...}`; "" for a function. */
  result: string;
}

export type Perform = (name: string, parameters: Plain[]) => Plain;

/** Each variant of each open recipe should find its own again. */
const MOST_PER_FUNCTION = 48;
const MOST_STEPS = 4000;
/** In all, before they are forgotten. A step takes a few hundred bytes. */
const MOST_KEPT_STEPS = 100_000;

export class Transcripts {
  /** The most recently used come first. */
  private readonly byFunction = new BoundedMap<string, Transcript[]>(2000);
  private steps = 0;

  has(key: string): boolean {
    return this.byFunction.get(key) !== undefined;
  }

  of(key: string): Transcript[] {
    return this.byFunction.get(key) ?? this.byFunction.set(key, []);
  }

  keep(key: string, transcript: Transcript): void {
    if (this.steps > MOST_KEPT_STEPS) this.clear();
    for (const { parameters } of transcript.steps) {
      if (typeof parameters[0] === "string") parameters[0] = interned(parameters[0]);
    }
    const known = this.of(key);
    known.unshift(transcript);
    this.steps += transcript.steps.length - (known.splice(MOST_PER_FUNCTION)[0]?.steps.length ?? 0);
  }

  clear(): void {
    this.byFunction.clear();
    this.steps = 0;
  }
}

/** One run of a function: first from the transcripts and, where none of those fits to its end, then in Python. */
export class Take {
  readonly steps: Step[] = [];
  /** The numbers of the datastores, by slot. */
  readonly stores: number[];
  /** It has done something that a transcript cannot hold. */
  spoilt = false;
  /** Python did not repeat what a transcript had already written for it, so the datastore cannot be trusted. */
  diverged = false;
  /** How many of `steps` Python has caught up with. */
  private position = 0;
  /** What the last of `steps` threw. */
  private failure: MetadataError | undefined;

  constructor(
    store: number,
    private readonly isRead: (name: string) => boolean,
    private readonly isWrite: (name: string) => boolean,
  ) {
    this.stores = [store];
  }

  /** The result of a transcript that fitted to its end, so that the run is complete. */
  replay(known: Transcript[], perform: Perform): string | undefined {
    let [current] = known;
    while (current && this.steps.length < current.steps.length) {
      const expected = current.steps[this.steps.length] as Step;
      let answer: Plain;
      try {
        answer = perform(expected.name, [this.stores[expected.slot] ?? 0, ...expected.parameters]);
      } catch (error) {
        if (!(error instanceof MetadataError)) throw error;
        this.failure = error;
        this.steps.push(expected);
        return undefined;
      }
      answer = this.noted(expected.name, answer);
      if (same(answer, expected.answer)) {
        this.steps.push(expected);
        continue;
      }
      this.steps.push({ ...expected, answer });
      this.spoilt ||= holdsObject(answer);
      current = known.find(({ steps }) => this.steps.every((step, index) => sameStep(step, steps[index])));
    }
    if (current) known.unshift(...known.splice(known.indexOf(current), 1));
    return current?.result;
  }

  /** Answers Python. What the replay has done already is not done again. */
  pass(name: string, all: Plain[], perform: Perform): Plain {
    const [store, ...parameters] = all;
    const slot = this.stores.indexOf(Number(store));
    const done = this.steps[this.position];
    if (done?.name === name && done.slot === slot && same(done.parameters, parameters)) {
      if (++this.position === this.steps.length && this.failure) throw this.spoil(this.failure);
      return name === "copy" ? (this.stores[Number(done.answer)] ?? 0) : done.answer;
    }
    this.finish();
    const fits = slot >= 0 && (name === "copy" || this.isRead(name) || this.isWrite(name));
    if (!fits || holdsObject(parameters) || this.steps.length >= MOST_STEPS) this.spoilt = true;
    try {
      const answer = perform(name, all);
      this.spoilt ||= holdsObject(answer);
      if (!this.spoilt) this.position = this.steps.push({ name, slot, parameters, answer: this.noted(name, answer) });
      return answer;
    } catch (error) {
      throw this.spoil(error);
    }
  }

  /** Python has ended, or has gone another way. That is only possible through state that we do not see. */
  finish(): void {
    const left = this.steps.splice(this.position);
    this.spoilt ||= left.length > 0;
    this.diverged ||= left.some(({ name }) => this.isWrite(name));
  }

  private spoil(error: unknown): unknown {
    this.spoilt = true;
    return error;
  }

  private noted(name: string, answer: Plain): Plain {
    return name === "copy" ? this.stores.push(Number(answer)) - 1 : answer;
  }
}

function sameStep(step: Step, other: Step | undefined): boolean {
  if (step === other) return true;
  const asked = step.name === other?.name && step.slot === other.slot;
  return asked && same(step.answer, other.answer) && same(step.parameters, other.parameters);
}

function same(one: Plain | undefined, other: Plain | undefined): boolean {
  if (one === other) return true;
  if (!isList(one) || !isList(other)) return false;
  return one.length === other.length && one.every((item, index) => same(item, other[index]));
}

/** A handle of a Python object means nothing in another run. */
function holdsObject(value: Plain): boolean {
  return value instanceof Tuple || (isList(value) && value.some(holdsObject));
}

function isList(value: Plain | undefined): value is readonly Plain[] {
  return Array.isArray(value);
}
