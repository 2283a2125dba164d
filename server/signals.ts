/** A launcher passes on the Ctrl-C that the process has just had from the terminal itself. */
const ECHO_MS = 1000;

/** Announces a service, and closes it in good order on SIGINT or SIGTERM. A later signal ends the process at once. */
export async function runUntilSignalled(service: AsyncDisposable, announcement: string): Promise<void> {
  const signals: Deno.Signal[] = Deno.build.os === "windows" ? ["SIGINT", "SIGBREAK"] : ["SIGINT", "SIGTERM"];
  const signalled = Promise.withResolvers<void>();
  let first: number | undefined;
  const onSignal = (): void => {
    first ??= performance.now();
    if (performance.now() - first > ECHO_MS) Deno.exit(1);
    signalled.resolve();
  };
  for (const signal of signals) Deno.addSignalListener(signal, onSignal);
  console.log(announcement);
  await signalled.promise;
  await service[Symbol.asyncDispose]();
  for (const signal of signals) Deno.removeSignalListener(signal, onSignal);
}
