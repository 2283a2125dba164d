// Servers for tests, in this process or in one of their own.
import { fromFileUrl } from "@std/path";
import { startServer } from "../../server/mod.ts";
import { Client } from "./server_client.ts";
import { permissionsOf } from "./tasks.ts";

let provideStorage = async () => {
  const directory = await Deno.makeTempDir();
  return {
    storage: { directory },
    flags: ["--data", directory],
    [Symbol.asyncDispose]: () => Deno.remove(directory, { recursive: true }),
  };
};

/** The cluster suite calls this to run the same tests on PostgreSQL. */
export function useStorage(provider) {
  provideStorage = provider;
}

/** An empty store: `storage` opens it in this process, and `flags` in another. */
export function emptyStorage() {
  return provideStorage();
}

/** A client of a new server on a free loopback port. Without `storage` the server has an empty store of its own. */
export async function serve(options = {}) {
  await using resources = new AsyncDisposableStack();
  const storage = options.storage ?? resources.use(await emptyStorage()).storage;
  const logged = [];
  const log = (level, event, fields) => logged.push({ level, event, ...fields });
  const server = resources.use(await startServer({ host: "127.0.0.1", port: 0, log, ...options, storage }));
  const kept = resources.move();
  return Object.assign(new Client(server.origin, options.token), {
    logged,
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  });
}

const MAIN = fromFileUrl(new URL("../../main.ts", import.meta.url));

/** Starts `riskset` and waits for its first line. `shell` is a script that runs before it, in the same process. */
export async function launch(args, { env = {}, shell = undefined } = {}) {
  const deno = [
    Deno.execPath(),
    "run",
    "--quiet",
    ...permissionsOf(args[0] === "serve" ? "start" : args[0]),
    MAIN,
    ...args,
  ];
  const [command, ...rest] = shell ? ["sh", "-c", `${shell}; exec "$@"`, "sh", ...deno] : deno;
  const child = new Deno.Command(command, { args: rest, env, stdin: "null", stdout: "piped", stderr: "piped" }).spawn();
  const process = { pid: child.pid, stderr: "", announcement: "" };
  const drained = child.stderr.pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (text) => void (process.stderr += text) }));
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    if ((process.announcement += text).includes("\n")) break;
  }
  const ended = drained.then(() => child.status);
  const signal = (name) => {
    try {
      child.kill(name);
    } catch { /* It has ended. */ }
    return ended;
  };
  return Object.assign(process, {
    ended,
    signal,
    events: () => process.stderr.split("\n").slice(0, -1).map((line) => JSON.parse(line)),
    [Symbol.asyncDispose]: () => signal("SIGKILL"),
  });
}

/** A client of `riskset serve` in a process of its own, which is killed when the client is disposed of. */
export async function spawnServer(flags, options = {}) {
  const process = await launch(["serve", "--port", "0", ...flags], options);
  const origin = process.announcement.match(/http:\/\/[^/]+/)?.[0];
  if (!origin) throw new Error(`The server did not start: ${await process.ended.then(() => process.stderr)}`);
  return Object.assign(new Client(origin, options.env?.RISKSET_TOKEN), {
    process,
    [Symbol.asyncDispose]: () => process.signal("SIGKILL"),
  });
}

/** Waits for a condition. The patience is long, so that only a fault can exhaust it. */
export async function eventually(condition, what = String(condition)) {
  for (const began = Date.now(); Date.now() - began < 120_000;) {
    const value = await condition();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`Never happened: ${what}`);
}
