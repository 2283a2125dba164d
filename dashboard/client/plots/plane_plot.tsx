// A run in the plane of two groups.
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Finding, Point } from "../geometry/evidence.ts";
import { acceptedCorners, type Plane, rejectedCorners, sectionOf, staircase } from "../geometry/section.ts";
import { Chart, type Scales } from "./chart.tsx";
import { CheapestMark, ChosenMark } from "./marks.tsx";
import type { Picture } from "./picture.ts";
import type { Scale } from "./scales.ts";

const PROBES_SHOWN = 24;

function within(scale: Scale, value: number): boolean {
  const [low, high] = scale.domain();
  return value >= low && value <= high;
}

/** Where a point lies in the chart, or null if it is off the plane or out of the frame. */
export function placeOf(point: Point | null, plane: Plane, { x, y }: Scales): { x: number; y: number } | null {
  if (!point?.every((value, g) => g === plane.x || g === plane.y || value === plane.at[g])) return null;
  return within(x, point[plane.x]) && within(y, point[plane.y]) ? { x: x(point[plane.x]), y: y(point[plane.y]) } : null;
}

/** The points tested last, which show the search at work. */
function probes(kind: string, findings: readonly Finding[], upTo: number, plane: Plane, scales: Scales): VNode[] {
  const end = findings.findLastIndex(({ index }) => index <= upTo) + 1;
  return findings.slice(Math.max(0, end - PROBES_SHOWN), end).flatMap(({ index, point }, i, all) => {
    const place = placeOf(point, plane, scales);
    const opacity = (i + 1) / all.length;
    return place
      ? [<circle key={index} class={`probe ${kind}`} cx={place.x} cy={place.y} r="3" opacity={opacity} />]
      : [];
  });
}

export function PlanePlot({ picture, plane }: { picture: Picture; plane: Plane }): VNode {
  const { evidence, upTo, names, saved } = picture;
  const section = useMemo(() => sectionOf(evidence, plane), [evidence, plane]);
  const savedCorners = useMemo(() => saved ? acceptedCorners(sectionOf(saved, plane)) : [], [saved, plane]);
  const accepted = useMemo(() => acceptedCorners(section, upTo), [section, upTo]);
  const rejected = useMemo(() => rejectedCorners(section, upTo), [section, upTo]);

  function regions({ x, y }: Scales): VNode {
    const [[left, right], [bottom, top]] = [x.range(), y.range()];
    const above = staircase(accepted, Infinity, x, y);
    const below = staircase(rejected, -Infinity, x, y);
    const [leastX, leastY] = [x(evidence.lowerBound[plane.x]), y(evidence.lowerBound[plane.y])];
    return (
      <>
        <rect class="region undecided" x={left} y={top} width={right - left} height={bottom - top} />
        <path class="region unacceptable" d={below.area} />
        <path class="region off-limits" d={`M${left} ${top}H${leastX}V${leastY}H${right}V${bottom}H${left}Z`} />
        <path class="region acceptable" d={above.area} />
        <svg x={left + 1} y={top + 1} width={right - left - 2} height={bottom - top - 2}>
          <g transform={`translate(${-left - 1} ${-top - 1})`}>
            <path class="edge unacceptable" d={below.edge} />
            <path class="edge acceptable" d={above.edge} />
            <path class="edge saved" d={staircase(savedCorners, Infinity, x, y).edge} />
          </g>
        </svg>
      </>
    );
  }

  function marks(scales: Scales): VNode {
    const [[, right], [, top]] = [scales.x.range(), scales.y.range()];
    const chosen = placeOf(picture.chosen, plane, scales);
    const cheapest = placeOf(picture.cheapest, { ...plane, at: picture.cheapest ?? plane.at }, scales);
    const elsewhere = !placeOf(picture.cheapest, plane, scales);
    const label = elsewhere ? "Cheapest, in another slice" : "Cheapest";
    const topRight = accepted.some(({ x, y }) => scales.x(x) < right - 110 && scales.y(y) > top + 40);
    const [leastX, leastY] = [scales.x(evidence.lowerBound[plane.x]), scales.y(evidence.lowerBound[plane.y])];
    const bottomLeft = rejected.some(({ x, y }) => scales.x(x) > leastX + 115 && scales.y(y) < leastY - 30);
    const searching = upTo < evidence.iterationCount;
    return (
      <>
        {topRight && (
          <text class="region-name acceptable" x={right - 14} y={top + 25} text-anchor="end">Acceptable</text>
        )}
        {bottomLeft && <text class="region-name unacceptable" x={leastX + 12} y={leastY - 12}>Unacceptable</text>}
        {searching && probes("unacceptable", evidence.rejected, upTo, plane, scales)}
        {searching && probes("acceptable", evidence.accepted, upTo, plane, scales)}
        {cheapest && (
          <CheapestMark {...cheapest} {...{ label, elsewhere }} toLeft={cheapest.x + 12 + 7 * label.length > right} />
        )}
        {chosen && <ChosenMark {...chosen} />}
      </>
    );
  }

  return (
    <Chart
      {...picture}
      axes={[plane.x, plane.y]}
      at={plane.at}
      chosen={picture.chosen ?? picture.cheapest}
      description={`Risk set for ${names[plane.x].group} and ${names[plane.y].group}. ` +
        "The arrow keys move the allocation that is assessed."}
      regions={regions}
      marks={marks}
    />
  );
}
