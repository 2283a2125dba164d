import type { Evidence, Point } from "../geometry/evidence.ts";
import type { Frame } from "../geometry/frame.ts";
import type { AxisName } from "./axes.tsx";

/** What every picture of a run shows, whatever the number of groups. */
export interface Picture {
  readonly evidence: Evidence;
  /** The number of iterations to draw. */
  readonly upTo: number;
  readonly frame: Frame;
  readonly names: readonly AxisName[];
  readonly cheapest: Point | null;
  /** The allocation that the user chose to assess. */
  readonly chosen: Point | null;
  /** The saved run that a draft is drawn against. */
  readonly saved: Evidence | null;
  readonly onChoose: (point: Point) => void;
}
