// Two groups make one panel. More make a row of slices, in each of which the groups after the second are held fixed.
// A slice of the inner set lies inside that slice of the risk set, so each panel keeps the run's guarantee.
import type { Axis } from "./axis.ts";
import type { Box, Drawing, FigureSet, Point, RiskSetFigure } from "./figure.ts";
import { bottomTicks, leftTicks, outline, widestTick, xOf, yOf } from "./frame.ts";
import { markSymbol } from "./palette.ts";
import { drawOverlay, drawRegions, type Plane } from "./plane.ts";
import { element, fit, text } from "./svg.ts";

const SLICES = 6;
const GUTTER = 22;
const CAPTION_LINE = 16;
const MOST_CAPTIONS = 4;

/** The capital of the third and later groups in each slice. They rise together. */
function slicesOf(held: readonly Axis[]): number[][] {
  const levels = held.map((axis) => axis.levels(SLICES));
  const slices = Array.from({ length: SLICES }, (_, s) => levels.map((ofGroup) => ofGroup[s]));
  return slices.filter((slice, s) => s === 0 || slice.some((level, h) => level !== slices[s - 1][h]));
}

function reaches(slice: readonly number[], point: Point): boolean {
  return slice.every((level, h) => point[h + 2] <= level);
}

function cut({ inner, outer }: FigureSet, slice: readonly number[]): FigureSet {
  return {
    inner: inner.filter((point) => reaches(slice, point)),
    outer: outer.filter((point) => reaches(slice, point)),
  };
}

function captions(held: readonly Axis[], slice: readonly number[], box: Box): string {
  const lines = held.map((axis, h) => `${fit(axis.name, box.width * 0.55)} = ${axis.format(slice[h])}`);
  if (lines.length > MOST_CAPTIONS) {
    lines.splice(MOST_CAPTIONS - 1, Infinity, `and ${lines.length - MOST_CAPTIONS + 1} more groups`);
  }
  const style = { "font-size": 12, "font-weight": "600" };
  return lines.map((line, i) => text(box.x, box.y - 7 - (lines.length - 1 - i) * CAPTION_LINE, line, style)).join("");
}

function drawPanel(sets: readonly FigureSet[], plane: Plane, leftmost: boolean): string {
  const grid = bottomTicks(plane.across, plane.box) + leftTicks(plane.up, plane.box, leftmost) + outline(plane.box);
  return sets.length === 1 ? drawRegions(sets[0], plane, grid) : drawOverlay(sets, plane, grid);
}

/** Draws downwards from the top of `area`, whose height is not used. A mark is in the first slice that reaches it. */
export function drawPanels({ sets, marks }: RiskSetFigure, axes: readonly Axis[], area: Box): Drawing {
  const [across, up, ...held] = axes;
  const slices = slicesOf(held);
  const columns = slices.length === 4 ? 2 : Math.min(3, slices.length);
  const left = area.x + 30 + widestTick(up);
  const plotWidth = area.x + area.width - left - 6;
  const width = (plotWidth - GUTTER * (columns - 1)) / columns;
  const height = Math.min(width, 430);
  const above = held.length ? Math.min(held.length, MOST_CAPTIONS) * CAPTION_LINE + 6 : 0;
  const pitch = above + height + 34;
  const panels = slices.map((slice, s) => {
    const [x, y] = [left + (s % columns) * (width + GUTTER), area.y + Math.floor(s / columns) * pitch + above];
    const box = { x, y, width, height };
    const symbols = (marks ?? []).map(({ point }, m) =>
      slices.findIndex((other) => reaches(other, point)) === s
        ? markSymbol(xOf(across, box, point[0]), yOf(up, box, point[1]), m, marks!.length)
        : ""
    );
    const panel = drawPanel(sets.map((set) => cut(set, slice)), { box, across, up }, s % columns === 0);
    return element("g", {}, captions(held, slice, box) + panel + symbols.join(""));
  });
  const total = Math.ceil(slices.length / columns) * pitch;
  const [x, y] = [area.x + 12, area.y + (total - 34 + above) / 2];
  const titles = [
    text(left + plotWidth / 2, area.y + total + 8, fit(across.title, plotWidth), { "text-anchor": "middle" }),
    text(x, y, fit(up.title, total), { "text-anchor": "middle", transform: `rotate(-90 ${x} ${y})` }),
  ];
  return { markup: [...panels, ...titles].join("\n"), height: total + 14 };
}
