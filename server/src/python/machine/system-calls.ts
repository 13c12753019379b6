/** The system calls that Python gets. None writes to the disk, starts a process or opens a socket. */
import { limits } from "../../host/limits";
import { isWithin } from "../../host/paths";
import { ERRNO, FileView, Refusal, refuse } from "./file-view";
import type { Imports } from "./imports";
import type { Machine } from "./machine";
import { OWN_ROOT, ownFiles } from "./own-files";

export interface SystemHost {
  view(): FileView;
  observedWorld(): void;
  refused(kind: "process" | "network", what: string): void;
  printed(text: string): void;
}

interface OpenFile {
  path: string;
  view: FileView;
  flags: number;
  position: number;
  /** Absent for a directory. */
  bytes?: Uint8Array;
  names?: string[];
}

const OPEN = { write: 3, create: 0o100, exclusive: 0o200, truncate: 0o1000, append: 0o2000, directory: 0o200000 };
const MODE = { file: 0o100000, directory: 0o040000, link: 0o120000, device: 0o020000 };
const AT_CWD = -100;
const AT_NO_FOLLOW = 0x100;
const DIRENT_BYTES = 280;
const MOST_OPEN_FILES = 1024;
const NULL_DEVICE = "/dev/null";

export class SystemCalls {
  private readonly open = new Map<number, OpenFile>();
  private readonly ownView = new FileView(ownFiles, "/");
  private readonly inodes = new Map<string, number>();

  constructor(
    private readonly machine: Machine,
    private readonly host: SystemHost,
  ) {}

  imports(): Imports {
    const imports: Imports = {};
    for (const [name, call] of Object.entries({ ...this.pathCalls(), ...this.descriptorCalls() })) {
      // WASI gives an errno as it is, Linux negated.
      const sign = name.startsWith("fd_") ? 1 : -1;
      imports[name] = (...parameters) => {
        this.host.observedWorld();
        try {
          return call(...parameters) ?? 0;
        } catch (error) {
          if (error instanceof Refusal) return sign * error.errno;
          throw error;
        }
      };
    }
    const offline = (result: number) => (): number => (this.host.refused("network", "a connection"), result);
    return {
      ...imports,
      __syscall_socket: offline(-ERRNO.EACCES),
      getaddrinfo: offline(-2),
      getnameinfo: offline(-2),
      _emscripten_lookup_name: offline(0),
      _emscripten_system: () => (this.host.refused("process", "a command"), 127 << 8),
      _try_fcntl64: () => 0,
      // Null tells Pyodide that there is nothing to wait for, so it goes on to the plain call, which fails.
      _maybe_poll_async: () => null,
      __syscall_getuid32_js: () => 0,
      __syscall_umask_js: () => 0o022,
    };
  }

  private pathCalls(): Imports {
    const remove = (path: string, view: FileView): undefined => {
      if ((view.kind(path, false) ?? refuse("ENOENT")) === "directory" && view.list(path).length) refuse("ENOTEMPTY");
      view.put(path, { kind: "removed" });
    };
    const ignored = (): number => 0;
    return {
      __syscall_openat: (folder: number, name: number, flags: number) => this.openFile(...this.at(folder, name), flags),
      __syscall_stat64: (name: number, into: number) => this.stat(...this.at(AT_CWD, name), true, into),
      __syscall_lstat64: (name: number, into: number) => this.stat(...this.at(AT_CWD, name), false, into),
      __syscall_newfstatat: (folder: number, name: number, into: number, flags: number) =>
        this.stat(...this.at(folder, name), !(flags & AT_NO_FOLLOW), into),
      __syscall_faccessat: (folder: number, name: number, wanted: number) => {
        const [path, view] = this.at(folder, name);
        if (!view.kind(path)) return -ERRNO.ENOENT;
        return wanted & 1 && !(view.details(path).mode & 0o111) ? -ERRNO.EACCES : 0;
      },
      __syscall_readlinkat: (folder: number, name: number, into: number, size: number) => {
        const [path, view] = this.at(folder, name);
        return this.machine.bytes.write(view.link(path), into, size);
      },
      __syscall_getcwd: (into: number, size: number) => {
        const text = `${this.host.view().cwd}\0`;
        return Buffer.byteLength(text) > size ? refuse("ERANGE") : this.machine.bytes.write(text, into);
      },
      __syscall_chdir: (name: number) => {
        const [path, view] = this.at(AT_CWD, name);
        if (view.kind(path) !== "directory") refuse("ENOENT");
        this.host.view().cwd = path;
        return 0;
      },
      __syscall_mkdirat: (folder: number, name: number) => {
        const [path, view] = this.at(folder, name, true);
        view.create(path, { kind: "directory" });
        return 0;
      },
      __syscall_symlinkat: (target: number, folder: number, name: number) => {
        const [path, view] = this.at(folder, name, true);
        view.create(path, { kind: "link", target: this.machine.readCString(target) });
        return 0;
      },
      __syscall_unlinkat: (folder: number, name: number) => remove(...this.at(folder, name, true)),
      __syscall_rmdir: (name: number) => remove(...this.at(AT_CWD, name, true)),
      __syscall_renameat: (folder: number, name: number, newFolder: number, newName: number) => {
        const [path, view] = this.at(folder, name, true);
        if (view.kind(path) === "directory") refuse("EACCES");
        view.put(this.at(newFolder, newName, true)[0], { kind: "file", bytes: view.bytes(path) });
        return remove(path, view);
      },
      __syscall_chmod: ignored,
      __syscall_fchmod: ignored,
      __syscall_fchmodat2: ignored,
      __syscall_fchownat: ignored,
      __syscall_utimensat: ignored,
      fd_sync: ignored,
    };
  }

  private descriptorCalls(): Imports {
    const { machine } = this;
    return {
      fd_close: (descriptor: number) => (this.open.delete(descriptor) || descriptor < 3 ? 0 : refuse("EBADF")),
      fd_read: (descriptor: number, vectors: number, count: number, done: number) =>
        this.transfer(vectors, count, done, (target) => {
          if (descriptor < 3) return 0;
          const file = this.file(descriptor);
          const chunk = (file.bytes ?? refuse("EISDIR")).subarray(file.position, file.position + target.length);
          target.set(chunk);
          file.position += chunk.length;
          return chunk.length;
        }),
      fd_write: (descriptor: number, vectors: number, count: number, done: number) =>
        this.transfer(vectors, count, done, (source) => {
          if (descriptor < 3) this.host.printed(source.toString("utf8", 0, 1000));
          else this.write(this.file(descriptor), source);
          return source.length;
        }),
      fd_seek: (descriptor: number, offset: bigint, whence: number, into: number) => {
        const file = this.file(descriptor);
        const position = Number(offset) + ([0, file.position, file.bytes?.length][whence] ?? 0);
        file.position = position < 0 ? refuse("EINVAL") : position;
        machine.data.setBigInt64(into, BigInt(position), true);
        return 0;
      },
      fd_fdstat_get: (descriptor: number, into: number) => {
        machine.bytes.fill(0, into, into + 24)[into] = descriptor < 3 || this.file(descriptor).bytes ? 4 : 3;
        return 0;
      },
      __syscall_fstat64: (descriptor: number, into: number) => {
        if (descriptor < 3) return this.stat(NULL_DEVICE, this.ownView, true, into);
        const { path, view } = this.file(descriptor);
        return this.stat(path, view, true, into);
      },
      __syscall_fcntl64: (descriptor: number, command: number) => {
        const [duplicate, duplicateClosing, getFlags] = [0, 1030, 3];
        if (descriptor < 3) return 0;
        if (command === duplicate || command === duplicateClosing) return this.register(this.file(descriptor));
        return command === getFlags ? this.file(descriptor).flags : 0;
      },
      __syscall_ioctl: () => refuse("ENOTTY"),
      __syscall_getdents64: (descriptor: number, into: number, size: number) => {
        const file = this.file(descriptor);
        if (file.position === 0) file.names = file.view.list(file.path);
        const names = file.names?.slice(file.position, file.position + Math.floor(size / DIRENT_BYTES)) ?? [];
        names.forEach((name, index) => {
          // The type stays 0, "unknown", so that Python asks for it only where it cares.
          const at = into + index * DIRENT_BYTES;
          machine.bytes.fill(0, at, at + DIRENT_BYTES).write(name, at + 19, 255);
          machine.data.setBigInt64(at, 1n, true);
          machine.data.setBigInt64(at + 8, BigInt(++file.position), true);
          machine.data.setUint16(at + 16, DIRENT_BYTES, true);
        });
        return names.length * DIRENT_BYTES;
      },
    };
  }

  private at(folder: number, name: number, writing = false): [string, FileView] {
    const given = this.machine.readCString(name) || refuse("ENOENT");
    const view = this.host.view();
    const path = given.startsWith("/") ? given : `${folder === AT_CWD ? view.cwd : this.file(folder).path}/${given}`;
    const plain = view.plain(path);
    if (!isWithin(OWN_ROOT, plain)) return [plain, view];
    return writing ? refuse("EACCES") : [plain, this.ownView];
  }

  private file(descriptor: number): OpenFile {
    return this.open.get(descriptor) ?? refuse("EBADF");
  }

  private register(file: OpenFile): number {
    let descriptor = 3;
    while (this.open.has(descriptor)) descriptor++;
    if (descriptor > MOST_OPEN_FILES) refuse("EMFILE");
    this.open.set(descriptor, file);
    return descriptor;
  }

  private openFile(path: string, view: FileView, flags: number): number {
    if (path === NULL_DEVICE) return this.register({ path, view, flags, position: 0, bytes: new Uint8Array() });
    if (view === this.ownView && flags & (OPEN.write | OPEN.create | OPEN.truncate)) refuse("EACCES");
    const kind = view.kind(path);
    if (kind === "directory") {
      return flags & OPEN.write ? refuse("EISDIR") : this.register({ path, view, flags, position: 0 });
    }
    if (flags & OPEN.directory) refuse(kind ? "ENOTDIR" : "ENOENT");
    const empty = { kind: "file", bytes: new Uint8Array() } as const;
    if (flags & OPEN.create && (!kind || flags & OPEN.exclusive)) view.create(path, empty);
    else if (kind && flags & OPEN.truncate) view.put(path, empty);
    return this.register({ path, view, flags, position: 0, bytes: view.bytes(path) });
  }

  private write(file: OpenFile, source: Buffer): void {
    if (!(file.flags & OPEN.write) || !file.bytes) refuse("EBADF");
    if (file.path === NULL_DEVICE) return;
    const start = file.flags & OPEN.append ? file.bytes.length : file.position;
    const size = Math.max(file.bytes.length, start + source.length);
    if (size > limits.scratchBytes) refuse("ENOSPC");
    // Always a copy: the old bytes may be the cached content of a real file.
    const bytes = new Uint8Array(size);
    bytes.set(file.bytes);
    bytes.set(source, start);
    file.view.put(file.path, { kind: "file", bytes });
    file.bytes = bytes;
    file.position = start + source.length;
  }

  private transfer(vectors: number, count: number, done: number, move: (memory: Buffer) => number): number {
    const { bytes, data } = this.machine;
    let total = 0;
    for (let index = 0; index < count; index++) {
      const start = data.getUint32(vectors + 8 * index, true);
      total += move(bytes.subarray(start, start + data.getUint32(vectors + 8 * index + 4, true)));
    }
    data.setUint32(done, total, true);
    return 0;
  }

  private stat(path: string, view: FileView, follow: boolean, into: number): number {
    const kind = path === NULL_DEVICE ? "device" : view.kind(path, follow);
    if (!kind) return -ERRNO.ENOENT;
    const { size, mode, modifiedMs } =
      kind === "device" || kind === "link" ? { size: 0, mode: 0o777, modifiedMs: 0 } : view.details(path);
    const identity = (kind === "link" ? undefined : view.files.canonical(path)) ?? path;
    if (!this.inodes.has(identity)) this.inodes.set(identity, this.inodes.size + 1);
    const { bytes, data } = this.machine;
    bytes.fill(0, into, into + 96);
    data.setUint32(into + 4, MODE[kind] | mode, true);
    data.setUint32(into + 8, 1, true);
    data.setBigInt64(into + 24, BigInt(size), true);
    data.setInt32(into + 32, 4096, true);
    for (const at of [40, 56, 72]) data.setBigInt64(into + at, BigInt(Math.floor(modifiedMs / 1000)), true);
    data.setBigInt64(into + 88, BigInt(this.inodes.get(identity) ?? 0), true);
    return 0;
  }
}
