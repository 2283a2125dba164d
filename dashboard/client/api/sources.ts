// Making and deleting networks and scenario sets.
import type { Operation } from "./client.ts";
import { SCENARIO_SET_FIELDS } from "./data.ts";
import type { Group, ScenarioSet } from "./types.ts";

export type Matrix = readonly (readonly number[])[];

export interface NetworkRecipe {
  readonly groups: readonly Group[];
  readonly linkProbability: Matrix;
  readonly linkAmount: Matrix;
  readonly seed: number;
}

export interface ScenarioRecipe {
  readonly count: number;
  /** One kind of distribution, with one list for each of its parameters. */
  readonly distribution: Readonly<Record<string, Readonly<Record<string, readonly number[]>> | undefined>>;
  readonly correlation: number;
  readonly seed: number;
}

export interface FileContent {
  readonly base64: string;
}

export interface FileOptions {
  readonly sheet?: string;
  readonly decimalMark?: "POINT" | "COMMA";
  readonly encoding?: string;
  readonly columns?: Readonly<Record<string, string | undefined>>;
}

export interface GroupBySize {
  readonly largest: readonly number[];
}

export interface NetworkFiles {
  readonly liabilities: FileContent;
  readonly options: FileOptions;
  readonly banks?: FileContent;
  readonly bankOptions?: FileOptions;
  readonly matrixRows?: "DEBTORS" | "CREDITORS";
  readonly groupBySize?: GroupBySize;
}

export interface BalanceSheetsFile {
  readonly file: FileContent;
  readonly options: FileOptions;
  readonly method: "MAXIMUM_ENTROPY" | "MINIMUM_DENSITY";
  readonly assumedLiabilities?: "EQUAL_TO_INTERBANK_ASSETS" | "PROPORTIONAL_TO_TOTAL_ASSETS";
  readonly groupBySize?: GroupBySize;
}

export interface ScenariosFile {
  readonly file: FileContent;
  readonly options: FileOptions;
  readonly values: "CASH_FLOWS" | "LOSS_RATES";
}

type MakeNetwork<Input> = Operation<{ input: Input & { name: string } }, { id: string }>;
type MakeScenarioSet<Input> = Operation<{ input: Input & { name: string; networkId: string } }, ScenarioSet>;

function make(field: string, selection: string): string {
  const name = field[0].toUpperCase() + field.slice(1);
  return `mutation ${name}($input: ${name}Input!) { result: ${field}(input: $input) { ${selection} } }`;
}

export const GENERATE_NETWORK: MakeNetwork<NetworkRecipe> = { query: make("generateNetwork", "id") };
export const IMPORT_NETWORK: MakeNetwork<NetworkFiles> = { query: make("importNetwork", "id") };
export const IMPORT_BALANCE_SHEETS: MakeNetwork<BalanceSheetsFile> = { query: make("importBalanceSheets", "id") };

export const GENERATE_SCENARIO_SET: MakeScenarioSet<ScenarioRecipe> = {
  query: make("generateScenarioSet", SCENARIO_SET_FIELDS),
};

export const IMPORT_SCENARIO_SET: MakeScenarioSet<ScenariosFile> = {
  query: make("importScenarioSet", SCENARIO_SET_FIELDS),
};

export const DELETE_NETWORK: Operation<{ id: string }, unknown> = {
  query: `mutation DeleteNetwork($id: ID!) { result: deleteNetwork(id: $id, cascade: true) }`,
};

export const DELETE_SCENARIO_SET: Operation<{ id: string }, unknown> = {
  query: `mutation DeleteScenarioSet($id: ID!) { result: deleteScenarioSet(id: $id, cascade: true) }`,
};
