import config from "../../deno.json" with { type: "json" };

/** The permission flags of a task, so that a command that needs more than its task grants fails in the tests. */
export function permissionsOf(task) {
  return config.tasks[task].replaceAll("'", "").split(" ").filter((word) => word.startsWith("--"));
}
