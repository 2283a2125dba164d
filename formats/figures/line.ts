// One group: each risk set is a half-line, drawn as a bar.
import type { Axis } from "./axis.ts";
import type { Box, Drawing, FigureSet, RiskSetFigure } from "./figure.ts";
import { bottomTicks, outline, xOf } from "./frame.ts";
import { markSymbol, REGIONS } from "./palette.ts";
import { element, fit, text, textWidth } from "./svg.ts";

const BAR = 30;
const SPACE = 8;

function bar(axis: Axis, box: Box, { inner, outer }: FigureSet): string {
  const from = (value: number | undefined, fill: string): string => {
    const x = xOf(axis, box, value ?? Infinity);
    return element("rect", { ...box, x, width: Math.max(0, box.x + box.width - x), fill });
  };
  const [least, bound] = [inner[0]?.[0], outer[0]?.[0]];
  const regions = from(-Infinity, REGIONS.unacceptable.fill) + from(bound, REGIONS.undecided.fill) +
    from(least, REGIONS.acceptable.fill);
  const middle = box.y + box.height / 2 + 4.5;
  if (least === undefined) {
    const words = bound === undefined ? "no allocation is acceptable" : `at least ${axis.format(bound, 4, "floor")}`;
    return regions + text(box.x + box.width - 8, middle, words, { "text-anchor": "end" });
  }
  const x = xOf(axis, box, least);
  return regions + element("rect", { ...box, x: x - 1, width: 2, fill: REGIONS.acceptable.line }) +
    text(x + 12, middle, `from ${axis.format(least, 4, "ceil")}`);
}

/** Draws downwards from the top of `area`, whose height is not used. */
export function drawLines({ sets, marks }: RiskSetFigure, axis: Axis, area: Box): Drawing {
  const labels = sets.map((set, i) => sets.length > 1 ? fit(set.label ?? `Set ${i + 1}`, 180) : "");
  const left = Math.max(...labels.map((label) => textWidth(label))) + 12;
  const box = {
    x: area.x + left,
    y: area.y,
    width: area.width - left - 12,
    height: sets.length * (BAR + SPACE) - SPACE,
  };
  const bars = sets.map((set, i) => {
    const row = { ...box, y: box.y + i * (BAR + SPACE), height: BAR };
    const label = labels[i] && text(box.x - 10, row.y + BAR / 2 + 4.5, labels[i], { "text-anchor": "end" });
    return bar(axis, row, set) + outline(row) + label;
  });
  const symbols = marks?.map(({ point }, m) => markSymbol(xOf(axis, box, point[0]), box.y + BAR / 2, m, marks.length));
  const title = text(box.x + box.width / 2, box.y + box.height + 42, fit(axis.title, box.width), {
    "text-anchor": "middle",
  });
  return { markup: [...bars, bottomTicks(axis, box), ...symbols ?? [], title].join("\n"), height: box.height + 48 };
}
