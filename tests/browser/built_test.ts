// Here rather than among the quick tests, because the bundler downloads esbuild the first time that it runs.
import { assert } from "@std/assert";
import { buildDashboard } from "../../dashboard/build.ts";

Deno.test("the committed script and style sheet are what their source builds", async () => {
  for (const [file, text] of await buildDashboard()) {
    assert(await Deno.readTextFile(file) === text, `${file} is out of date: run deno task build:dashboard`);
  }
});
