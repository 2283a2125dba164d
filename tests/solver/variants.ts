// Every measure, aggregation and kind of domain, as changes to a case of four banks and three scenarios.

const NONNEGATIVE = [{ coefficients: [1, 0] }, { coefficients: [0, 1] }];

/** Average value at risk as a polyhedral measure, with further constraints on its first stage. */
export function polyhedralTail(level, constraints = []) {
  return {
    polyhedral: {
      firstStage: { cost: [1], link: [-1], constraints },
      secondStage: { cost: [0, 1 / level], link: [1, -1], constraints: NONNEGATIVE },
    },
  };
}

export const LINEAR_VARIANTS = {
  "average value at risk": { measure: { averageValueAtRisk: 0.5 } },
  "value at risk": { measure: { valueAtRisk: 0.4 } },
  "the worst case": { measure: { valueAtRisk: 0 } },
  "a polyhedral measure": { measure: polyhedralTail(0.5), judgedAs: { averageValueAtRisk: 0.5 } },
  "weighted payments": { aggregation: { weights: [2, 0, 1, 0.5] } },
  "payments to society": { aggregation: { named: "PAYMENTS_TO_SOCIETY" } },
  "unequal probabilities": { chances: [0.7, 0, 0.3] },
  "capital weights": { weights: [3, 0.5, 1, 2] },
  "a constraint": { domain: { lowerBound: [-20, -20], constraints: [{ coefficients: [1, 3], atLeast: 260 }] } },
};

export const NONLINEAR_VARIANTS = {
  "the entropic measure": { measure: { entropic: 6 } },
  "quadratic utility": { aggregation: { named: "QUADRATIC_UTILITY" } },
};
