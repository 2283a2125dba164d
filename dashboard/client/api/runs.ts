import type { Point } from "../geometry/evidence.ts";
import type { Operation } from "./client.ts";
import type { Exported, ExportFormat, IterationBatch, Page, Run, RunInput } from "./types.ts";

export const PAGE_INFO = "pageInfo { hasNextPage endCursor }";

const INEQUALITIES = "constraints { coefficients atLeast }";
const STAGE = `{ cost link ${INEQUALITIES} }`;

const RUN_FIELDS = `id name draft createdAt status error algorithm engine timeLimitSeconds
  epsilon lowerBound upperBound gap isEmpty elapsedSeconds
  problem {
    scenarioSetId alpha beta
    threshold { fraction amount }
    measure { averageValueAtRisk valueAtRisk entropic polyhedral { firstStage ${STAGE} secondStage ${STAGE} } }
    aggregation { named weights }
    domain { lowerBound nonnegativeCashFlows ${INEQUALITIES} }
  }`;

/** A problem is answered with nulls for what does not apply, but must be sent without them. */
function tidyRun<Answer extends Pick<Run, "problem"> | null>(run: Answer): Answer {
  return run && { ...run, problem: JSON.parse(JSON.stringify(run.problem, (_, value) => value ?? undefined)) };
}

export const RUN: Operation<{ id: string }, Run | null> = {
  query: `query Run($id: ID!) { result: riskSet(id: $id) { ${RUN_FIELDS} } }`,
  tidy: tidyRun,
};

export interface RunWithFrontier extends Run {
  readonly inner: readonly Point[];
}

export const RUN_FRONTIER: Operation<{ id: string }, RunWithFrontier | null> = {
  query: `query RunFrontier($id: ID!) { result: riskSet(id: $id) { ${RUN_FIELDS} inner } }`,
  tidy: tidyRun,
};

export const RUN_GAPS: Operation<{ id: string; iterations: number[] }, { gapAfter: (number | null)[] } | null> = {
  query:
    `query RunGaps($id: ID!, $iterations: [Int!]!) { result: riskSet(id: $id) { gapAfter(iterations: $iterations) } }`,
};

export const RUN_ITERATIONS: Operation<{ id: string; after: number }, IterationBatch> = {
  query: `subscription RunIterations($id: ID!, $after: Int!) {
    result: riskSetIterations(id: $id, after: $after) { status gap done iterations { index accepted rejected } }
  }`,
};

export interface ListedRun extends Pick<Run, "id" | "name" | "createdAt" | "status" | "problem"> {
  readonly scenarioSet: { readonly network: { readonly name: string | null } };
}

export const RUNS: Operation<{ after: string | null }, Page<ListedRun>> = {
  query: `query Runs($after: String) {
    result: riskSets(first: 20, after: $after) {
      ${PAGE_INFO}
      nodes {
        id name createdAt status
        scenarioSet { network { name } }
        problem {
          scenarioSetId alpha beta
          threshold { fraction amount }
          measure { averageValueAtRisk valueAtRisk entropic polyhedral { __typename } }
          aggregation { named weights }
        }
      }
    }
  }`,
  tidy: (page) => ({ ...page, nodes: page.nodes.map(tidyRun) }),
};

type ComputeInput = RunInput & { name?: string; draft?: boolean; replaces?: string | null };

export const COMPUTE_RUN: Operation<{ input: ComputeInput }, Run> = {
  query: `mutation ComputeRun($input: RiskSetInput!) { result: computeRiskSet(input: $input) { ${RUN_FIELDS} } }`,
  tidy: tidyRun,
};

export const KEEP_RUN: Operation<{ id: string; name: string | null }, Pick<Run, "name" | "draft">> = {
  query: `mutation KeepRun($id: ID!, $name: String) { result: keepRiskSet(id: $id, name: $name) { name draft } }`,
};

export const CANCEL_RUN: Operation<{ id: string }, unknown> = {
  query: `mutation CancelRun($id: ID!) { result: cancelRiskSet(id: $id) { id } }`,
};

export const DELETE_RUN: Operation<{ id: string }, unknown> = {
  query: `mutation DeleteRun($id: ID!) { result: deleteRiskSet(id: $id) }`,
};

export const EXPORT_RUN: Operation<{ id: string; format: ExportFormat }, Exported> = {
  query: `query ExportRun($id: ID!, $format: RiskSetFormat!) { result: riskSet(id: $id) { export(format: $format) } }`,
};
