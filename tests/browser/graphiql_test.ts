import { assertEquals } from "@std/assert";
import { eventually } from "../support/server.ts";
import { openSite } from "./support.ts";

Deno.test("GraphiQL loads from this server alone, and runs its first example", async () => {
  await using site = await openSite();
  await using page = await site.visit("graphql");
  await page.getByText("generateNetwork").waitFor();
  await page.locator(".graphiql-execute-button").click();
  const stored = async () => (await site.api.ask("{ networks { nodes { bankCount } } }")).nodes;
  await eventually(async () => (await stored()).length);
  assertEquals(await stored(), [{ bankCount: 45 }]);
});
