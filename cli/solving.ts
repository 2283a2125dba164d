import type { Solver } from "../solver/solver.ts";
import { Interruption } from "./exit.ts";

/**
 * Lends a solver, and a signal that Ctrl-C or SIGTERM aborts. Until the work settles no such signal ends the process,
 * however often it comes: a launcher passes on the Ctrl-C that the terminal has already sent.
 */
export async function solving<Result>(
  { workers }: { readonly workers?: number },
  work: (solver: Solver, signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const { Solver } = await import("../solver/solver.ts");
  using solver = new Solver({ workers });
  using listeners = new DisposableStack();
  const stop = new AbortController();
  for (const name of Deno.build.os === "windows" ? ["SIGINT"] as const : ["SIGINT", "SIGTERM"] as const) {
    const listener = (): void => stop.abort(new Interruption(name));
    Deno.addSignalListener(name, listener);
    listeners.defer(() => Deno.removeSignalListener(name, listener));
  }
  return await work(solver, stop.signal);
}
