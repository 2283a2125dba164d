// The operations that GraphiQL opens on, one to a tab. Each needs the id that the one before it returns.

export interface Example {
  readonly query: string;
  /** JSON. */
  readonly variables?: string;
}

function pasted(variable: string, from: string): string {
  return `{ "${variable}": "paste the id from ${from}" }`;
}

export const EXAMPLES: readonly Example[] = [
  {
    query: `# Run the tabs from left to right, and paste each id into the next tab's variables.
# If the server has a token, put { "Authorization": "Bearer TOKEN" } under Headers.
mutation Network {
  generateNetwork(
    input: {
      name: "Big and small banks"
      groups: [{ name: "big", size: 15 }, { name: "small", size: 30 }]
      linkProbability: [[0.5, 0.1], [0.3, 0.5]]
      linkAmount: [[200, 100], [50, 50]]
      seed: 1
    }
  ) {
    id
    liabilityCount
    totalObligations
  }
}
`,
  },
  {
    query: `mutation Scenarios($networkId: ID!) {
  generateScenarioSet(
    input: {
      networkId: $networkId
      count: 50
      distribution: { gamma: { shape: [100, 64], scale: [1, 1.25] } }
      correlation: 0.05
      seed: 1
    }
  ) {
    id
  }
}
`,
    variables: pasted("networkId", "Network"),
  },
  {
    query: `# Which allocations let the banks pay 90% of their debts, on average?
mutation RiskSet($scenarioSetId: ID!) {
  computeRiskSet(
    input: {
      problem: { scenarioSetId: $scenarioSetId, alpha: 0.7, beta: 0.9, threshold: { fraction: 0.9 } }
      epsilon: 5
    }
    waitSeconds: 60
  ) {
    id
    status
    gap
    inner
  }
}
`,
    variables: pasted("scenarioSetId", "Scenarios"),
  },
  {
    query: `subscription Iterations($riskSetId: ID!) {
  riskSetIterations(id: $riskSetId) {
    status
    gap
    iterations {
      index
      accepted
      rejected
    }
  }
}
`,
    variables: pasted("riskSetId", "RiskSet"),
  },
  {
    query: `query Cheapest($scenarioSetId: ID!) {
  cheapestAllocation(
    problem: { scenarioSetId: $scenarioSetId, alpha: 0.7, beta: 0.9, threshold: { fraction: 0.9 } }
  ) {
    status
    capital
    value
  }
}
`,
    variables: pasted("scenarioSetId", "Scenarios"),
  },
];
