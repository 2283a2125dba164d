import SchemaBuilder from "@pothos/core";
import RelayPlugin from "@pothos/plugin-relay";
import type { Context } from "./context.ts";

export interface Types {
  Context: Context;
  DefaultFieldNullability: false;
  DefaultEdgesNullability: false;
  DefaultNodeNullability: false;
  Scalars: { ID: { Input: string; Output: string } };
}

export type SchemaTypes = PothosSchemaTypes.ExtendDefaultTypes<Types>;

export const builder = new SchemaBuilder<Types>({
  defaultFieldNullability: false,
  plugins: [RelayPlugin],
  relay: {
    nodeQueryOptions: false,
    nodesQueryOptions: false,
    nodesOnConnection: { description: "The entries of this page." },
    nodeFieldOptions: { nullable: false, description: "The entry." },
    edgesFieldOptions: { nullable: false, description: "The entries of this page, each with its cursor." },
    cursorFieldOptions: { description: "Pass it as `after` for the entries that follow this one." },
    pageInfoTypeOptions: { description: "Where a page lies in its list." },
    pageInfoFieldOptions: { description: "Whether there is more, and how to ask for it." },
    hasNextPageFieldOptions: { description: "Whether older entries follow." },
    hasPreviousPageFieldOptions: { description: "Whether newer entries come before." },
    startCursorFieldOptions: { description: "The cursor of the first entry." },
    endCursorFieldOptions: { description: "The cursor of the last entry." },
    firstArgOptions: { description: "How many entries to take from the start: 20 when omitted, and 1,000 at most." },
    afterArgOptions: { description: "Start after this cursor." },
    lastArgOptions: { description: "How many entries to take from the end." },
    beforeArgOptions: { description: "End before this cursor." },
  },
});

builder.queryType({ description: "Reads what is stored, and answers questions without storing anything." });
builder.mutationType({ description: "Changes what is stored. A change that was answered survives a crash." });
builder.subscriptionType({ description: "Progress as it happens, over server-sent events or WebSocket." });
