import { extent, nice, ticks } from "d3-array";

export interface Bin {
  readonly from: number;
  readonly to: number;
  readonly probability: number;
}

/** Bins of one round width that cover the values and the `marks`, so that those can be drawn beside them. */
export function histogram(
  values: readonly number[],
  probabilities: readonly number[],
  marks: readonly number[],
): Bin[] {
  const [least = 0, greatest = 0] = extent([...values, ...marks]);
  const size = Math.max(Math.abs(least), Math.abs(greatest)) || 1;
  const pad = greatest - least < 1e-9 * size ? 0.01 * size : 0;
  const count = Math.min(30, Math.max(12, Math.ceil(2 * Math.sqrt(values.length))));
  const edges = ticks(...nice(least - pad, greatest + pad, count), count);
  const bins = edges.slice(1).map((to, i) => ({ from: edges[i], to, probability: 0 }));
  values.forEach((value, k) => (bins.find(({ to }) => value < to) ?? bins.at(-1)!).probability += probabilities[k]);
  return bins;
}
