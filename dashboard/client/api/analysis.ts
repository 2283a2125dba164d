// Questions about single allocations and scenarios.
import type { Point } from "../geometry/evidence.ts";
import type { Operation } from "./client.ts";
import type { Assessment, Clearing, Exported, ExportFormat, Problem } from "./types.ts";

interface Allocated {
  readonly problem: Problem;
  readonly capital: Point;
}

export const ASSESSMENT: Operation<Allocated, Assessment> = {
  query: `query Assessment($problem: ProblemInput!, $capital: [Float!]!) {
    result: assessment(problem: $problem, capital: $capital) {
      acceptable inDomain value threshold margin standardError aggregates
      banks { defaultProbability contagionProbability expectedUnpaid }
    }
  }`,
};

export const EXPORT_ASSESSMENT: Operation<Allocated & { format: ExportFormat }, Exported> = {
  query: `query ExportAssessment($problem: ProblemInput!, $capital: [Float!]!, $format: ExportFormat!) {
    result: assessment(problem: $problem, capital: $capital) { export(format: $format) }
  }`,
};

/** The page waits for it, so it gets little time; at the limit it answers with the best that it has found. */
export const CHEAPEST: Operation<{ problem: Problem; tolerance: number }, { capital: Point | null; status: string }> = {
  query: `query Cheapest($problem: ProblemInput!, $tolerance: Float!) {
    result: cheapestAllocation(problem: $problem, solver: { tolerance: $tolerance, timeLimitSeconds: 1.5 }) { capital status }
  }`,
};

export interface ClearingInput {
  readonly networkId: string;
  readonly alpha: number;
  readonly beta: number;
  readonly cashFlows: readonly number[];
}

export const CLEARING: Operation<{ input: ClearingInput }, Clearing> = {
  query: `query Clearing($input: ClearingInput!) {
    result: clearing(input: $input) { totalPayments banks { payment defaultWave } }
  }`,
};

export const EXPORT_CLEARING: Operation<{ input: ClearingInput; format: ExportFormat }, Exported> = {
  query: `query ExportClearing($input: ClearingInput!, $format: ExportFormat!) {
    result: clearing(input: $input) { export(format: $format) }
  }`,
};

export interface Audit {
  readonly agrees: boolean;
  readonly pointsChecked: number;
  readonly programsSolved: number;
  readonly largestDifference: number;
}

export const AUDIT: Operation<{ id: string }, Audit> = {
  query:
    `query Audit($id: ID!) { result: riskSetAudit(id: $id) { agrees pointsChecked programsSolved largestDifference } }`,
};
