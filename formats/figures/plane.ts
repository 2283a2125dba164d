// Risk sets in the plane of the first two groups.
import type { Axis } from "./axis.ts";
import type { Box, FigureSet, Point } from "./figure.ts";
import { xOf, yOf } from "./frame.ts";
import { REGIONS, setStyle } from "./palette.ts";
import { element, MUTED, px, text } from "./svg.ts";

type Pixel = readonly [x: number, y: number];

export interface Plane {
  readonly box: Box;
  readonly across: Axis;
  readonly up: Axis;
}

/** The corners, from the top left to the bottom right, of everything on the page above and right of these points. */
function cornersOf(points: readonly Point[], { box, across, up }: Plane): Pixel[] {
  const pixels = points.filter((point) => point[0] <= across.high && point[1] <= up.high)
    .map((point): Pixel => [xOf(across, box, point[0]), yOf(up, box, point[1])])
    .sort((a, b) => a[0] - b[0] || b[1] - a[1]);
  const corners: Pixel[] = [];
  for (const pixel of pixels) if (pixel[1] > (corners.at(-1)?.[1] ?? -Infinity)) corners.push(pixel);
  return corners;
}

function staircase(corners: readonly Pixel[], box: Box): string {
  if (corners.length === 0) return "";
  const steps = corners.map(([x, y], i) => `${i ? `H${x}` : `M${x} ${px(box.y)}`}V${y}`);
  return `${steps.join("")}H${px(box.x + box.width)}`;
}

function region(corners: readonly Pixel[], box: Box): string {
  return corners.length ? `${staircase(corners, box)}V${px(box.y)}Z` : "";
}

function boundary(corners: readonly Pixel[], box: Box, stroke: string): string {
  const style = { fill: "none", stroke, "stroke-width": 1.8, "stroke-linejoin": "round" };
  return corners.length ? element("path", { d: staircase(corners, box), ...style }) : "";
}

/** Places at even distances along a staircase, shifted by `phase` so that the markers of close sets alternate. */
function markerPlaces(corners: readonly Pixel[], box: Box, phase: number): Pixel[] {
  if (corners.length === 0) return [];
  const path: Pixel[] = [[corners[0][0], box.y]];
  for (const [x, y] of corners) path.push([x, path.at(-1)![1]], [x, y]);
  path.push([box.x + box.width, path.at(-1)![1]]);
  const length = box.x + box.width - path[0][0] + path.at(-1)![1] - box.y;
  const spacing = length / Math.max(1, Math.round(length / 150));
  const places: Pixel[] = [];
  let ahead = spacing * (0.15 + 0.7 * phase);
  for (let i = 1; i < path.length && spacing > 0; i++) {
    const [[x0, y0], [x1, y1]] = [path[i - 1], path[i]];
    const step = x1 - x0 + y1 - y0;
    for (; ahead < step; ahead += spacing) places.push([x0 + (x1 - x0) * ahead / step, y0 + (y1 - y0) * ahead / step]);
    ahead -= step;
  }
  return places;
}

/** One set, as its three regions. `grid` goes between the areas and the boundary. */
export function drawRegions({ inner, outer }: FigureSet, plane: Plane, grid: string): string {
  const { box } = plane;
  const [accepted, possible] = [cornersOf(inner, plane), cornersOf(outer, plane)];
  const area = (corners: Pixel[], fill: string): string =>
    corners.length ? element("path", { d: region(corners, box), fill }) : "";
  const centred = { "text-anchor": "middle", fill: MUTED };
  return [
    element("rect", { ...box, fill: REGIONS.unacceptable.fill }),
    area(possible, REGIONS.undecided.fill),
    area(accepted, REGIONS.acceptable.fill),
    grid,
    boundary(accepted, box, REGIONS.acceptable.line),
    outer.length ? "" : text(box.x + box.width / 2, box.y + box.height / 2, "Nothing is acceptable", centred),
  ].join("\n");
}

/** Several sets, each as its boundary with its undecided band. */
export function drawOverlay(sets: readonly FigureSet[], plane: Plane, grid: string): string {
  const { box } = plane;
  const layers = sets.map(({ inner, outer }, i) => {
    const { colour, marker } = setStyle(i, sets.length);
    const [accepted, possible] = [cornersOf(inner, plane), cornersOf(outer, plane)];
    const d = region(possible, box) + region(accepted, box);
    return {
      band: d && element("path", { d, fill: colour, "fill-opacity": "0.18", "fill-rule": "evenodd" }),
      line: boundary(accepted, box, colour),
      markers: markerPlaces(accepted, box, (i * 0.382) % 1).map(([x, y]) => marker(x, y)).join(""),
    };
  });
  return [grid, ...(["band", "line", "markers"] as const).flatMap((part) => layers.map((layer) => layer[part]))].join(
    "\n",
  );
}
