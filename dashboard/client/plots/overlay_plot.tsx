// The frontiers of several runs in one picture. Each carries its number, so that colour is never the only clue.
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { bracket, type Evidence, type Point } from "../geometry/evidence.ts";
import type { Frame } from "../geometry/frame.ts";
import { acceptedCorners, type Plane, sectionOf, staircase } from "../geometry/section.ts";
import type { AxisName } from "./axes.tsx";
import { Chart, type Scales } from "./chart.tsx";
import { CheapestMark } from "./marks.tsx";
import { placeOf } from "./plane_plot.tsx";

export interface Series {
  readonly number: number;
  readonly colour: string;
  readonly evidence: Evidence;
  readonly cheapest: Point | null;
}

interface Props {
  readonly series: readonly Series[];
  readonly frame: Frame;
  readonly names: readonly AxisName[];
  readonly plane: Plane;
  /** The number of the series that stands out. */
  readonly highlighted: number | null;
}

/** Steps of the viridis scale, without its palest end. They differ in lightness, which every reader can see. */
const RAMP = ["#440154", "#414487", "#2a788e", "#22a884", "#7ab83f", "#c2a500"];

export function seriesColour(position: number, count: number): string {
  const at = count > 1 ? position / (count - 1) * (RAMP.length - 1) : 0;
  const step = Math.min(RAMP.length - 2, Math.floor(at));
  return `color-mix(in oklab, ${RAMP[step]}, ${RAMP[step + 1]} ${Math.round(100 * (at - step))}%)`;
}

export function SeriesNumber(
  { series, x, y }: { series: Pick<Series, "number" | "colour">; x: number; y: number },
): VNode {
  return (
    <g class="series-number" transform={`translate(${x} ${y})`}>
      <circle r="9" stroke={series.colour} />
      <text dy="0.35em">{series.number}</text>
    </g>
  );
}

export function OverlayPlot({ series, frame, names, plane, highlighted }: Props): VNode {
  const flat = names.length === 1;
  const corners = useMemo(
    () => flat ? [] : series.map(({ evidence }) => acceptedCorners(sectionOf(evidence, plane))),
    [series, plane],
  );

  function frontier(one: Series, s: number, { x, y }: Scales): VNode {
    const { edge, area } = staircase(corners[s], Infinity, x, y);
    return (
      <>
        <path class="wash" d={area} opacity={0.22 / series.length} />
        <path class="frontier" d={edge} stroke={one.colour} />
      </>
    );
  }

  function labels(one: Series, s: number, scales: Scales): VNode {
    const cheapest = placeOf(one.cheapest, plane, scales);
    const last = corners[s].findLast(({ x }) => x < frame.high[plane.x]);
    // Numbers are staggered along the flat ends, where frontiers may lie on top of each other.
    const x = Math.max(scales.x.range()[1] - 16 - 22 * (s % 4), scales.x(last?.x ?? 0));
    return (
      <>
        {cheapest && <CheapestMark {...cheapest} />}
        {last && last.y < frame.high[plane.y] && <SeriesNumber series={one} x={x} y={scales.y(last.y)} />}
      </>
    );
  }

  function ray(one: Series, s: number, { x, y }: Scales): VNode {
    const { accepted } = bracket(one.evidence);
    const [bottom, top] = y.range();
    const level = top + (s + 0.5) / series.length * (bottom - top);
    return (
      <>
        <path class="frontier" d={`M${x(accepted)} ${level}H${x(Infinity)}`} stroke={one.colour} />
        <SeriesNumber series={one} x={x(accepted)} y={level} />
      </>
    );
  }

  function layer(draw: typeof ray, scales: Scales): VNode[] {
    const dimmed = ({ number }: Series): boolean => highlighted !== null && highlighted !== number;
    return series.map((one, s) => <g key={one.number} class={dimmed(one) ? "dim" : ""}>{draw(one, s, scales)}</g>);
  }

  return (
    <Chart
      {...{ frame, names }}
      axes={flat ? [0] : [plane.x, plane.y]}
      at={plane.at}
      description="The frontiers of the runs in the table. Capital above a frontier is acceptable."
      regions={(scales) => !flat && layer(frontier, scales)}
      marks={(scales) => layer(flat ? ray : labels, scales)}
    />
  );
}
