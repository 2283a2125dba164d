// STAIRCASE, for any upper set. Membership is monotone, so every point of a grid of step ε can be decided by tests along
// the boundary alone. Then each outer vertex lies on the grid, and the next grid point above it is acceptable.
// Coarse grids come first, so a run is useful at any moment, and they cut the work into cells for the workers.
import type { Point } from "../problems/model.ts";
import type { Run } from "./algorithm.ts";
import type { CellResult } from "./cell.ts";
import { gridOf } from "./grid.ts";
import { joinRows } from "./rows.ts";

/** The side of the finest cells, by the number of groups: about a thousand columns at most. */
const FINEST_SIDE = [NaN, NaN, 64, 32, 8, 4, 3];
/** When tests are slow, smaller cells keep all workers busy and the log moving. */
const SLOW_SIDE = 8;
const COARSE_SIDE = [NaN, NaN, 8, 8, 4];
/** Cells are dealt out this many at a time, which bounds the size of messages. */
const CELLS_AT_ONCE = 4096;

/** The side of the cells at each level, coarsest first. */
function sidesFor(lines: number, { floor, testsAreSlow }: Run): number[] {
  const sides = [Math.min(FINEST_SIDE[floor.length] ?? 2, testsAreSlow ? SLOW_SIDE : Infinity)];
  const coarse = COARSE_SIDE[floor.length] ?? 2;
  for (let reach = sides[0]; reach < lines; reach *= coarse) sides.unshift(coarse);
  return sides;
}

function recordCorners(run: Run, { accepted, rejected }: CellResult): void {
  const size = run.floor.length;
  for (let at = 0; at < accepted.length || at < rejected.length; at += size) {
    run.record({
      accepted: at < accepted.length ? accepted.slice(at, at + size) : null,
      rejected: at < rejected.length ? rejected.slice(at, at + size) : null,
    });
  }
}

export async function staircase(run: Run, corner: Point): Promise<void> {
  const size = corner.length;
  const grid = gridOf(corner, run.ceiling, run.epsilon);
  const sides = sidesFor(Math.max(...grid.lastLine), run);
  let width = sides.reduce((product, side) => product * side);
  let origins = corner.map(() => 0);
  for (const side of sides) {
    const stride = width / side;
    const crossed: number[] = [];
    const boxes = joinRows(origins, size, width);
    // The boundary's size, and so the work, grows by the same factor as the number of columns.
    const [before, after] = [width ** (1 - size), stride ** (1 - size)];
    for (let first = 0; first < boxes.length; first += CELLS_AT_ONCE) {
      const cells = boxes.slice(first, first + CELLS_AT_ONCE).map(({ origin, lengths }) => (
        { grid, origin, stride, sides: lengths.map((length) => length * side) }
      ));
      await run.team.each("cell", cells, (result, index) => {
        recordCorners(run, result);
        for (const line of result.crossed) crossed.push(line);
        run.expect(crossed.length / size);
        run.advance({ done: before + (after - before) * (first + index + 1) / boxes.length });
      });
    }
    if (stride > 1) run.advance({ gap: stride * run.epsilon * (1 + 1e-9) });
    origins = crossed;
    width = stride;
  }
}
