import { packError, type TaskContext, type TaskRequest, type Tasks, type WorkerMessage } from "./protocol.ts";

interface WorkerScope {
  onmessage: ((event: MessageEvent<TaskRequest>) => void) | null;
  postMessage(message: WorkerMessage): void;
}

/** An idle worker may not collect garbage for a long time, so one that holds more than this is replaced. */
const MOST_BYTES_KEPT = 192 * 2 ** 20;

function holdsMuchMemory(): boolean {
  const { heapTotal, external } = Deno.memoryUsage();
  return heapTotal + external > MOST_BYTES_KEPT;
}

/** Makes this worker answer a `WorkerPool`, one task at a time. */
export function serveTasks(tasks: Tasks): void {
  const scope = self as unknown as WorkerScope;
  scope.onmessage = async ({ data: { name, input, stopFlag } }) => {
    const context: TaskContext<unknown> = {
      stopFlag,
      report: (progress) => scope.postMessage({ kind: "progress", progress }),
    };
    try {
      const result = await tasks[name](input as never, context as never);
      scope.postMessage({ kind: "result", result, spent: holdsMuchMemory() });
    } catch (thrown) {
      const error = packError(thrown);
      const damaged = !error.code || error.code === "SOLVER_FAILED";
      scope.postMessage({ kind: "error", error, spent: damaged || holdsMuchMemory() });
    }
  };
  scope.postMessage({ kind: "ready" });
}
