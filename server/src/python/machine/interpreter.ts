/** One Python interpreter: starts it from the snapshot, and carries calls in both directions. */
import fs from "node:fs";
import { distPath } from "../../host/assets";
import { HOST_FUNCTION, Machine } from "./machine";
import { Marshal, type Plain } from "./marshal";
import { fill, restore, snapshotOf } from "./snapshot";
import { SystemCalls, type SystemHost } from "./system-calls";

export interface InterpreterHost extends SystemHost {
  /** Answers `host(name, ...)`. What it throws is raised in Python, as `raised` describes it. */
  answer(parameters: Plain[]): Plain;
  /** The arguments of `lens.bridge.exception`. */
  raised(error: unknown): Plain[];
  interrupted(): boolean;
  /** A module or a class has been written to. */
  changedState?(): void;
}

/** The interpreter trapped or exited in the middle of a call, and cannot be used again. */
export class InterpreterLost extends Error {}

const METH_VARARGS = 1;
let compiled: WebAssembly.Module | undefined;

export class Interpreter {
  private readonly machine: Machine;
  private readonly marshal: Marshal;
  private readonly entry: number;
  private readonly changedDictionaries = new Set<number>();
  private lost: InterpreterLost | undefined;

  /** From a snapshot's file, or from what `memory` gave. Without a usable one it starts from nothing, which takes some seconds. */
  constructor(
    private readonly host: InterpreterHost,
    snapshot: string | Uint8Array | null = distPath("python", "snapshot"),
  ) {
    compiled ??= new WebAssembly.Module(fs.readFileSync(distPath("python", "python.wasm")));
    const module = compiled;
    const newMachine = (): Machine =>
      new Machine(module, (machine) => ({
        systemCalls: new SystemCalls(machine, host).imports(),
        call: (parameters) => this.answer(parameters),
        interrupted: () => host.interrupted(),
        observedWorld: () => host.observedWorld(),
        dictionaryChanged: (address) => {
          this.changedDictionaries.add(address);
          host.changedState?.();
        },
      }));
    const restored =
      typeof snapshot === "string" ? restore(newMachine(), snapshot) : snapshot && fill(newMachine(), snapshot);
    this.machine = restored ?? newMachine();
    this.marshal = new Marshal(this.machine);
    if (!restored) this.initialise();
    this.entry = this.machine.api.PySys_GetObject(this.machine.newCString("_lens_entry"));
  }

  get memoryBytes(): number {
    return this.machine.bytes.length;
  }

  /** Calls a function of `lens.bridge`, which itself never raises. */
  call(...parameters: Plain[]): Plain {
    if (this.lost) throw this.lost;
    const result = this.invoke(parameters);
    const value = this.marshal.read(result);
    this.machine.api.Py_DecRef(result);
    return value;
  }

  /** A view, which the next call spoils. */
  memory(): Uint8Array {
    return this.machine.bytes;
  }

  snapshot(): Buffer {
    return snapshotOf(this.machine);
  }

  private invoke(parameters: Plain[]): number {
    const { api } = this.machine;
    try {
      const tuple = this.marshal.writeTuple(parameters);
      const result = api.PyObject_CallObject(this.entry, tuple);
      api.Py_DecRef(tuple);
      if (result === 0) throw new Error("it left the interpreter unable to answer");
      return result;
    } catch (error) {
      // An exception that unwinds WebAssembly frames leaves CPython half-way through its own bookkeeping.
      const reason = error instanceof RangeError ? "it overflowed the stack" : (error as Error).message;
      throw (this.lost ??= new InterpreterLost(reason, { cause: error }));
    }
  }

  private answer(tuple: number): number {
    const parameters = this.marshal.readTuple(tuple);
    let result: Plain;
    try {
      result = this.answerItself(parameters) ?? this.host.answer(parameters);
    } catch (error) {
      if (this.lost) throw this.lost;
      this.machine.api.PyErr_SetRaisedException(this.invoke(["exception", ...this.host.raised(error)]));
      return 0;
    }
    return this.marshal.write(result);
  }

  /** The two requests that need CPython's C interface. An object's `id()` is its address. */
  private answerItself([name, watcher, addresses]: Plain[]): Plain | undefined {
    if (name === "watch" && Array.isArray(addresses)) {
      for (const address of addresses) this.machine.api.PyDict_Watch(Number(watcher), Number(address));
      return true;
    }
    if (name !== "changed") return undefined;
    const changed = [...this.changedDictionaries];
    this.changedDictionaries.clear();
    return changed;
  }

  private initialise(): void {
    const { machine } = this;
    const { api } = machine;
    api.__wasm_call_ctors();
    api.Py_InitializeEx(1);
    const definition = api.malloc(16);
    [machine.newCString("host"), HOST_FUNCTION, METH_VARARGS, 0].forEach((field, index) => {
      machine.data.setUint32(definition + 4 * index, field, true);
    });
    api.PySys_SetObject(machine.newCString("_lens_host"), api.PyCFunction_NewEx(definition, 0, 0));
    api.PySys_SetObject(
      machine.newCString("_lens_watcher"),
      this.marshal.write(api.PyDict_AddWatcher(machine.watcher)),
    );
    if (api.PyRun_SimpleString(machine.newCString("import lens.bridge")) !== 0) {
      throw new Error("The Python bridge does not start.");
    }
    machine.data.setInt32(machine.address("Py_EMSCRIPTEN_SIGNAL_HANDLING"), 1, true);
  }
}
