/** Numbers of tasks and recipes in words. The editor's client uses these too. */

export interface Count {
  tasks: number;
  recipes: number;
}

export function countText({ tasks, recipes }: Count): string {
  return `${counted(tasks, "task")} in ${counted(recipes, "recipe")}`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}
