/** Scripts rely on these, so a code never changes its meaning. An empty set or a refused allocation is an answer: 0. */
export const EXIT = {
  FAILED: 1,
  BAD_INPUT: 2,
  TIME_LIMIT: 3,
  AUDIT_DISAGREES: 4,
  SIGINT: 130,
  SIGTERM: 143,
} as const;

/** The reason with which a signal aborts a command's work. */
export class Interruption extends Error {
  constructor(readonly signal: "SIGINT" | "SIGTERM") {
    super(`Stopped by ${signal}`);
  }
}

/** Sets the exit code for work that ended with these statuses, and that the signal may have stopped. */
export function exitAfter(statuses: readonly string[], signal: AbortSignal): void {
  if (signal.reason instanceof Interruption) Deno.exitCode = EXIT[signal.reason.signal];
  else if (statuses.includes("TIME_LIMIT")) Deno.exitCode = EXIT.TIME_LIMIT;
}
