/** One task of one recipe in a target's graph. */
import type { Summary, Task } from "./summary";

export interface TaskNode {
  /** Such as `zlib.do_compile` or `mc:board:zlib.do_compile`. */
  id: string;
  recipe: Summary;
  task: Task;
  /** The tasks of its recipe, by name. */
  siblings: ReadonlyMap<string, TaskNode>;
  waitsFor: Set<TaskNode>;
}
