/**
 * Runs Pyodide's build of CPython as bare WebAssembly. Pyodide's JavaScript half is never loaded, so Python holds no
 * JavaScript object: all it can do is call the imports given here, with numbers.
 */
import { randomFillSync } from "node:crypto";
import { limits } from "../../host/limits";
import { clockImports } from "./clock";
import type { Imports } from "./imports";

/** The part of CPython's C interface that we call. Every pointer is a number. */
export type CApi = Record<
  | "malloc"
  | "free"
  | "__wasm_call_ctors"
  | "Py_InitializeEx"
  | "Py_IncRef"
  | "Py_DecRef"
  | "PyBool_FromLong"
  | "PyBytes_AsString"
  | "PyBytes_FromStringAndSize"
  | "PyBytes_Size"
  | "PyCFunction_NewEx"
  | "PyDict_AddWatcher"
  | "PyDict_Watch"
  | "PyErr_Clear"
  | "PyErr_Print"
  | "PyErr_SetRaisedException"
  | "PyList_GetItem"
  | "PyList_New"
  | "PyList_SetItem"
  | "PyList_Size"
  | "PyLong_AsDouble"
  | "PyLong_FromDouble"
  | "PyMem_Free"
  | "PyObject_CallObject"
  | "PyRun_SimpleString"
  | "PySys_GetObject"
  | "PySys_SetObject"
  | "PyTuple_GetItem"
  | "PyTuple_New"
  | "PyTuple_SetItem"
  | "PyTuple_Size"
  | "PyUnicode_AsUCS4Copy"
  | "PyUnicode_FromKindAndData"
  | "PyUnicode_New",
  (...parameters: number[]) => number
>;

export interface MachineHost {
  systemCalls: Imports;
  /** Python called the host function with this tuple. Gives a new reference, or 0 with an exception set. */
  call(parameters: number): number;
  /** Asked every few dozen bytecodes. True raises KeyboardInterrupt. */
  interrupted(): boolean;
  /** Python looked at the clock or at chance. */
  observedWorld(): void;
  dictionaryChanged(address: number): void;
}

/** Stands where a C function pointer belongs; CPython calls those through the trampoline below. */
export const HOST_FUNCTION = 0x7fff_ffff;
const PAGE = 65536;
const SIGINT = 2;
const ENOSYS = 52;
const ENVIRONMENT = Buffer.from(
  "PYTHONHOME=/.bblens\0PYTHONPATH=/.bblens/python:/.bblens/stdlib.zip\0PYTHONHASHSEED=0\0PYTHONUTF8=1\0" +
    "PYTHONDONTWRITEBYTECODE=1\0PYTHONNOUSERSITE=1\0",
);
/** A module that only exports its one import, `(i32, i32, i32, i32) -> i32`, so that it can stand in a table. */
const CALLBACK_MODULE = Buffer.from("0061736d0100000001090160047f7f7f7f017f02070101650166000007050101660000", "hex");

export class Machine {
  readonly api: CApi;
  /** The function pointer that reports changes of watched dictionaries. */
  readonly watcher: number;
  private readonly exports: WebAssembly.Exports;
  private readonly memory: WebAssembly.Memory;
  private readonly table: WebAssembly.Table;
  private views: { bytes: Buffer; data: DataView };

  constructor(module: WebAssembly.Module, host: (machine: Machine) => MachineHost) {
    const handlers = host(this);
    const given: Imports = {
      ...this.runtimeImports(handlers),
      ...clockImports(this, () => handlers.observedWorld()),
      ...handlers.systemCalls,
    };
    const imports: Record<string, WebAssembly.ModuleImports> = {};
    for (const { module: group, name, kind } of WebAssembly.Module.imports(module)) {
      (imports[group] ??= {})[name] =
        kind === "global" ? new WebAssembly.Global({ value: "i32", mutable: true }) : (given[name] ?? refusal(name));
    }
    this.exports = new WebAssembly.Instance(module, imports).exports;
    this.api = this.exports as CApi;
    this.memory = this.exports.memory as WebAssembly.Memory;
    this.table = this.exports.__indirect_function_table as WebAssembly.Table;
    this.views = this.freshViews();

    const report = (_event: number, address: number): number => (handlers.dictionaryChanged(address), 0);
    const callback = new WebAssembly.Instance(new WebAssembly.Module(CALLBACK_MODULE), { e: { f: report } });
    this.watcher = this.table.grow(1);
    this.table.set(this.watcher, callback.exports.f);
  }

  get bytes(): Buffer {
    return this.views.bytes;
  }

  get data(): DataView {
    return this.views.data;
  }

  /** The address of one of CPython's global variables. */
  address(name: string): number {
    return Number((this.exports[name] as WebAssembly.Global).value);
  }

  readCString(address: number): string {
    return this.bytes.toString("utf8", address, this.bytes.indexOf(0, address));
  }

  /** Copies a text into memory that is never freed. */
  newCString(text: string): number {
    const address = this.api.malloc(Buffer.byteLength(text) + 1);
    this.bytes.write(`${text}\0`, address);
    return address;
  }

  /** Grows the memory to at least this size. False past the limit. */
  resize(wanted: number): boolean {
    if (wanted > limits.pythonMemoryBytes) return false;
    const missing = wanted - this.bytes.length;
    if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE));
    this.views = this.freshViews();
    return true;
  }

  private freshViews(): { bytes: Buffer; data: DataView } {
    return { bytes: Buffer.from(this.memory.buffer), data: new DataView(this.memory.buffer) };
  }

  private runtimeImports(host: MachineHost): Imports {
    const functions = new Map<number, (...parameters: number[]) => number>();
    const exit = (code: number): never => {
      throw new Error(`it ended the interpreter with status ${code}`);
    };
    const variables = ENVIRONMENT.toString().split("\0").slice(0, -1);
    return {
      // CPython calls C functions with more arguments than they take, which WebAssembly allows only from outside.
      _PyEM_TrampolineCall_JS: (pointer: number, self: number, first: number, second: number) => {
        if (pointer === HOST_FUNCTION) return host.call(first);
        let target = functions.get(pointer);
        if (!target) functions.set(pointer, (target = this.table.get(pointer) as (...values: number[]) => number));
        return target(self, first, second);
      },
      _Py_CheckEmscriptenSignals_Helper: () => (host.interrupted() ? SIGINT : 0),
      _emscripten_get_progname: (into: number, size: number) => void this.bytes.write("python\0", into, size),
      _Py_emscripten_runtime: () => this.newCString("bblens"),
      emscripten_resize_heap: (size: number) =>
        Number(this.resize(Math.max(size >>> 0, this.bytes.length * 1.25)) || this.resize(size >>> 0)),
      emscripten_get_heap_max: () => limits.pythonMemoryBytes,
      emscripten_set_up_async_input_device_js: () => undefined,
      // Pyodide's table of JavaScript objects, which is set up at the start and stays empty.
      __hiwire_deduplicate_new: () => undefined,
      random_get: (address: number, size: number) => {
        host.observedWorld();
        randomFillSync(this.bytes, address, size);
        return 0;
      },
      environ_sizes_get: (count: number, size: number) => {
        this.data.setUint32(count, variables.length, true);
        this.data.setUint32(size, ENVIRONMENT.length, true);
        return 0;
      },
      environ_get: (pointers: number, buffer: number) => {
        this.bytes.set(ENVIRONMENT, buffer);
        let at = buffer;
        variables.forEach((variable, index) => {
          this.data.setUint32(pointers + 4 * index, at, true);
          at += variable.length + 1;
        });
        return 0;
      },
      exit,
      proc_exit: exit,
      _abort_js: () => exit(134),
    };
  }
}

/** A system call that we do not give fails with an errno. Anything else would have reached into JavaScript. */
function refusal(name: string): () => number {
  if (name.startsWith("__syscall_") || name.endsWith("map_js")) return () => -ENOSYS;
  if (name.startsWith("fd_")) return () => ENOSYS;
  return () => {
    throw new Error(`it called ${name}, which is not available`);
  };
}
