/** Copies plain values between JavaScript and Python's memory. Nothing else crosses. */
import { interned } from "../../host/interned";
import type { Machine } from "./machine";

export class Tuple {
  constructor(readonly items: readonly Plain[]) {}
}

/** An array is a Python list. */
export type Plain = string | number | boolean | null | Uint8Array | Tuple | readonly Plain[];

/** The layout of CPython's objects on wasm32. */
const TYPE_OFFSET = 4;
const STRING = { length: 8, state: 16, text: 20, interned: 0b11, compactAscii: 0b110_0000 };
const MOST_KEPT_NAMES = 20_000;
const MOST_NESTED = 8;

export class Marshal {
  private readonly at: Record<"str" | "int" | "list" | "tuple" | "bytes" | "none" | "true" | "false", number>;
  /** Python's interned strings by address. We hold a reference to each, so an address is never used again. */
  private readonly names = new Map<number, string>();

  constructor(private readonly machine: Machine) {
    this.at = {
      str: machine.address("PyUnicode_Type"),
      int: machine.address("PyLong_Type"),
      list: machine.address("PyList_Type"),
      tuple: machine.address("PyTuple_Type"),
      bytes: machine.address("PyBytes_Type"),
      none: machine.address("_Py_NoneStruct"),
      true: machine.address("_Py_TrueStruct"),
      false: machine.address("_Py_FalseStruct"),
    };
  }

  /** Anything that is not plain comes as null. */
  read(object: number, depth = 0): Plain {
    const { at, machine } = this;
    const type = machine.data.getUint32(object + TYPE_OFFSET, true);
    if (type === at.str) return this.readString(object);
    if (type === at.int) return machine.api.PyLong_AsDouble(object);
    if (object === at.true || object === at.false) return object === at.true;
    if (depth > MOST_NESTED) return null;
    if (type === at.tuple) return new Tuple(this.readTuple(object, depth));
    if (type === at.list) {
      const length = machine.api.PyList_Size(object);
      return Array.from({ length }, (_, index) => this.read(machine.api.PyList_GetItem(object, index), depth + 1));
    }
    if (type !== at.bytes) return null;
    const start = machine.api.PyBytes_AsString(object);
    return Buffer.from(machine.bytes.subarray(start, start + machine.api.PyBytes_Size(object)));
  }

  readTuple(tuple: number, depth = 0): Plain[] {
    const { api } = this.machine;
    const items = [];
    for (let index = 0, size = api.PyTuple_Size(tuple); index < size; index++) {
      items.push(this.read(api.PyTuple_GetItem(tuple, index), depth + 1));
    }
    return items;
  }

  /** Gives a new reference. */
  write(value: Plain): number {
    const { api } = this.machine;
    if (typeof value === "string") return this.writeString(value);
    if (value === null) return this.at.none;
    if (typeof value === "boolean") return value ? this.at.true : this.at.false;
    if (typeof value === "number") return allocated(api.PyLong_FromDouble(value));
    if (value instanceof Tuple) return this.writeTuple(value.items);
    if (value instanceof Uint8Array) {
      const object = allocated(api.PyBytes_FromStringAndSize(0, value.length));
      this.machine.bytes.set(value, api.PyBytes_AsString(object));
      return object;
    }
    const list = allocated(api.PyList_New(value.length));
    value.forEach((item, index) => api.PyList_SetItem(list, index, this.write(item)));
    return list;
  }

  writeTuple(items: readonly Plain[]): number {
    const { api } = this.machine;
    const tuple = allocated(api.PyTuple_New(items.length));
    items.forEach((item, index) => api.PyTuple_SetItem(tuple, index, this.write(item)));
    return tuple;
  }

  private readString(object: number): string {
    const { machine } = this;
    const state = machine.data.getUint8(object + STRING.state);
    const known = state & STRING.interned ? this.names.get(object) : undefined;
    if (known !== undefined) return known;
    const length = machine.data.getUint32(object + STRING.length, true);
    if ((state & STRING.compactAscii) !== STRING.compactAscii) return this.readWideString(object, length);
    const text = machine.bytes.toString("latin1", object + STRING.text, object + STRING.text + length);
    if (!(state & STRING.interned) || this.names.size >= MOST_KEPT_NAMES) return text;
    const name = interned(text);
    machine.api.Py_IncRef(object);
    this.names.set(object, name);
    return name;
  }

  private readWideString(object: number, length: number): string {
    const { machine } = this;
    const copy = allocated(machine.api.PyUnicode_AsUCS4Copy(object));
    const points = new Uint32Array(machine.bytes.buffer, copy, length);
    let text = "";
    for (let start = 0; start < length; start += 4096)
      text += String.fromCodePoint(...points.subarray(start, start + 4096));
    machine.api.PyMem_Free(copy);
    return text;
  }

  private writeString(text: string): number {
    const { machine } = this;
    if (!/[^\0-\x7f]/.test(text)) {
      const object = allocated(machine.api.PyUnicode_New(text.length, 127));
      machine.bytes.write(text, object + STRING.text, "latin1");
      return object;
    }
    const points = Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0);
    const copy = allocated(machine.api.malloc(points.byteLength));
    machine.bytes.set(new Uint8Array(points.buffer), copy);
    const object = machine.api.PyUnicode_FromKindAndData(4, copy, points.length);
    machine.api.free(copy);
    return allocated(object);
  }
}

function allocated(object: number): number {
  if (object === 0) throw new Error("it used up the interpreter's memory");
  return object;
}

export function textOf(value: Plain | undefined): string {
  return typeof value === "string" ? value : "";
}

export function itemsOf(value: Plain | undefined): readonly Plain[] {
  return value instanceof Tuple ? value.items : Array.isArray(value) ? (value as readonly Plain[]) : [];
}
