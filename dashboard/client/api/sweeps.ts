import type { Operation } from "./client.ts";
import { PAGE_INFO } from "./runs.ts";
import type { Page, RunInput, RunStatus } from "./types.ts";

export interface Variation {
  readonly alpha?: readonly number[];
  readonly beta?: readonly number[];
  readonly thresholdFraction?: readonly number[];
  readonly scenarioSetIds?: readonly string[];
}

export interface Sweep {
  readonly id: string;
  readonly name: string | null;
  readonly createdAt: string;
  readonly status: RunStatus;
  readonly endedCount: number;
  readonly riskSets: readonly { readonly id: string }[];
}

const SWEEP_FIELDS = "id name createdAt status endedCount riskSets { id }";

export const SWEEP: Operation<{ id: string }, Sweep | null> = {
  query: `query Sweep($id: ID!) { result: sweep(id: $id) { ${SWEEP_FIELDS} } }`,
};

export const SWEEP_PROGRESS: Operation<{ id: string }, Sweep> = {
  query: `subscription SweepProgress($id: ID!) { result: sweepProgress(id: $id) { ${SWEEP_FIELDS} } }`,
};

export const SWEEPS: Operation<{ after: string | null }, Page<Sweep>> = {
  query:
    `query Sweeps($after: String) { result: sweeps(first: 10, after: $after) { ${PAGE_INFO} nodes { ${SWEEP_FIELDS} } } }`,
};

export const COMPUTE_SWEEP: Operation<{ input: { name: string; base: RunInput; vary: Variation } }, { id: string }> = {
  query: `mutation ComputeSweep($input: SweepInput!) { result: computeSweep(input: $input) { id } }`,
};

export const CANCEL_SWEEP: Operation<{ id: string }, unknown> = {
  query: `mutation CancelSweep($id: ID!) { result: cancelSweep(id: $id) { id } }`,
};

export const DELETE_SWEEP: Operation<{ id: string }, unknown> = {
  query: `mutation DeleteSweep($id: ID!) { result: deleteSweep(id: $id) }`,
};
