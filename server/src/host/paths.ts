/**
 * Converts between the host's paths and ours. BitBake splits BBPATH at colons, so inside the server every path is
 * POSIX: `C:\yocto` is `/c/yocto`, and `\\host\share` is `/unc/host/share`.
 */
import path from "node:path";

export function fromHostPath(hostPath: string, platform: string = process.platform): string {
  if (platform !== "win32") return path.posix.resolve(hostPath);
  const slashed = path.win32.resolve(hostPath).replaceAll("\\", "/");
  const rooted = slashed.startsWith("//")
    ? `/unc${slashed.slice(1)}`
    : slashed.replace(/^([a-z]):/i, (_, drive: string) => `/${drive.toLowerCase()}`);
  return rooted.replace(/(.)\/$/, "$1");
}

export function toHostPath(ourPath: string, platform: string = process.platform): string {
  if (platform !== "win32") return ourPath;
  const rooted = ourPath.startsWith("/unc/") ? `/${ourPath.slice(4)}` : ourPath.replace(/^\/([a-z])(?:\/|$)/, "$1:/");
  return rooted.replaceAll("/", "\\");
}

/** Whether `inner` is `folder` or lies below it. */
export function isWithin(folder: string, inner: string): boolean {
  return (
    folder === "/" || (inner.startsWith(folder) && (inner.length === folder.length || inner[folder.length] === "/"))
  );
}

/** `start` and each folder above it, nearest first. A relative path ends at ".". */
export function ancestors(start: string): string[] {
  const found = [start];
  for (let at = start; at !== path.posix.dirname(at);) found.push((at = path.posix.dirname(at)));
  return found;
}

/** What the kernel makes up on each read. /dev/shm holds ordinary files, and people build there. */
export function isKernelFile(path: string): boolean {
  return /^\/(?:proc|sys|dev(?!\/shm(?:\/|$)))(?:\/|$)/.test(path);
}
