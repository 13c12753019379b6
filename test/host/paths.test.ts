// Which files a cache may leave out.
import { expect, test } from "vitest";
import { ancestors, isKernelFile } from "../../server/src/host/paths";

test("layers in /dev/shm, or in a folder that only starts like /dev, are ordinary files", () => {
  const paths = ["/proc/cpuinfo", "/dev/null", "/sys", "/dev/shm/meta/a.bb", "/dev-work/a.bb"];
  expect(paths.filter(isKernelFile)).toEqual(["/proc/cpuinfo", "/dev/null", "/sys"]);
});

test("the folders above a path come to an end, even for a relative one", () => {
  expect(ancestors("/a/b")).toEqual(["/a/b", "/a", "/"]);
  expect(ancestors("a/b")).toEqual(["a/b", "a", "."]);
});
