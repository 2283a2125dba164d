// The model by brute force, for a handful of banks. It shares no code with the solver.

export const total = (values) => values.reduce((a, b) => a + b, 0);
export const owedBy = ({ debts, outside }) => debts.map((row, i) => total(row) + (outside?.[i] ?? 0));

function solveDense(rows) {
  const n = rows.length;
  for (let c = 0; c < n; c++) {
    const pivot = rows.slice(c).reduce((best, row) => (Math.abs(row[c]) > Math.abs(best[c]) ? row : best));
    if (Math.abs(pivot[c]) < 1e-11) return null;
    rows[rows.indexOf(pivot)] = rows[c];
    rows[c] = pivot;
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[c] / pivot[c];
      for (let k = 0; k <= n; k++) row[k] -= factor * pivot[k];
    }
  }
  return rows.map((row, i) => row[n] / row[i]);
}

export function applyRule(system, cash, payments) {
  const { debts, alpha = 1, beta = 1 } = system;
  const owed = owedBy(system);
  return owed.map((due, i) => {
    const receipts = total(payments.map((paid, j) => (owed[j] ? paid * debts[j][i] / owed[j] : 0)));
    if (cash[i] + receipts >= due * (1 - 1e-12)) return due;
    return Math.max(0, Math.min(alpha * cash[i], cash[i]) + beta * receipts);
  });
}

/** Tries every way for each bank to pay in full, in part or not at all. */
export function clearingVectors(system, cash) {
  const { debts, alpha = 1, beta = 1 } = system;
  const owed = owedBy(system);
  const found = [];
  for (let code = 0; code < 3 ** owed.length; code++) {
    const payments = solveDense(owed.map((due, i) => {
      const regime = Math.floor(code / 3 ** i) % 3;
      const row = owed.map((other, j) => Number(i === j) - (regime === 2 && other ? beta * debts[j][i] / other : 0));
      return [...row, [due, 0, Math.min(alpha * cash[i], cash[i])][regime]];
    }));
    const isFixed = payments &&
      applyRule(system, cash, payments).every((paid, i) => Math.abs(paid - payments[i]) <= 1e-11 * total(owed));
    if (isFixed) found.push(payments);
  }
  return found.sort((a, b) => total(a) - total(b));
}

export const greatest = (system, cash) => clearingVectors(system, cash).at(-1);
export const least = (system, cash) => clearingVectors(system, cash)[0];

/** By plain iteration, so for systems that leak well. */
export function waves(system, cash) {
  const owed = owedBy(system);
  const wave = owed.map(() => null);
  for (let number = 1, payments = owed;; number++) {
    const failing = applyRule(system, cash, payments).flatMap((paid, i) => (paid < owed[i] && !wave[i] ? [i] : []));
    if (!failing.length) return wave;
    for (const i of failing) wave[i] = number;
    for (let before = Infinity; before - total(payments) > 1e-10;) {
      before = total(payments);
      payments = applyRule(system, cash, payments).map((paid, i) => (wave[i] ? paid : owed[i]));
    }
  }
}

function aggregateBy(system, aggregation, payments) {
  const owed = owedBy(system);
  return total(payments.map((paid, i) => {
    if (aggregation?.weights) return aggregation.weights[i] * paid;
    if (aggregation?.named === "PAYMENTS_TO_SOCIETY") return owed[i] ? paid * system.outside[i] / owed[i] : 0;
    return aggregation?.named === "QUADRATIC_UTILITY" ? paid * (2 * owed[i] - paid) : paid;
  }));
}

export function measureBy(measure, outcomes, chances, full) {
  const mean = (of) => total(outcomes.map((y, k) => chances[k] * of(y)));
  if (measure?.entropic) {
    return -full / measure.entropic * Math.log(mean((y) => Math.exp(-measure.entropic * y / full)));
  }
  if (measure?.valueAtRisk != null) {
    const possible = outcomes.filter((_, k) => chances[k] > 0);
    return Math.max(...possible.filter((t) => mean((y) => Number(y < t)) <= measure.valueAtRisk + 1e-12));
  }
  let left = measure?.averageValueAtRisk ?? 1;
  const tail = [...outcomes.keys()].sort((a, b) => outcomes[a] - outcomes[b]).map((k) => {
    const taken = Math.min(left, chances[k]);
    left -= taken;
    return taken * outcomes[k];
  });
  return total(tail) / (measure?.averageValueAtRisk ?? 1);
}

export function judgeValue(example, capital) {
  const { groups, weights, scenarios, aggregation } = example;
  const outcomes = scenarios.map((cash) =>
    aggregateBy(
      example,
      aggregation,
      greatest(example, cash.map((x, i) => x + (weights?.[i] ?? 1) * capital[groups[i]])),
    )
  );
  const chances = example.chances ?? scenarios.map(() => 1 / scenarios.length);
  return measureBy(
    example.judgedAs ?? example.measure,
    outcomes,
    chances,
    aggregateBy(example, aggregation, owedBy(example)),
  );
}

export function judgeAccepts(example, capital) {
  const { lowerBound = capital.map(() => 0), constraints = [] } = example.domain ?? {};
  const { fraction, amount } = example.threshold;
  const threshold = amount ?? fraction * aggregateBy(example, example.aggregation, owedBy(example));
  return capital.every((z, g) => z >= lowerBound[g]) &&
    constraints.every(({ coefficients, atLeast }) => total(capital.map((z, g) => z * coefficients[g])) >= atLeast) &&
    judgeValue(example, capital) >= threshold * (1 - 1e-12);
}
