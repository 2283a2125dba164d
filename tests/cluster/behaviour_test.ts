// The tests that SQLite passes, on PostgreSQL and BullMQ.
import { withPostgres } from "./postgres.ts";

withPostgres();
await import("../store/store_test.ts");
for (const { name } of Deno.readDirSync(new URL("../api", import.meta.url))) await import(`../api/${name}`);
