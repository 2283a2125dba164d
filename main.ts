// The `riskset` command. Each command's file only declares its flags, and imports its work when it runs.
import { Command } from "commander";
import { serveCommand } from "./cli/serve.ts";
import { workerCommand } from "./cli/worker.ts";

await new Command("riskset")
  .addCommand(serveCommand())
  .addCommand(workerCommand())
  .parseAsync(Deno.args, { from: "user" });
