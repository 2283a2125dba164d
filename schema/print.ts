// Writes the schema's text to standard output, as it is committed in schema.graphql.
import { printSchema } from "graphql";
import { buildSchema } from "./mod.ts";

console.log(printSchema(buildSchema()));
