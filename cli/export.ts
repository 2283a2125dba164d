import { Command } from "commander";
import type { Problem, ProgramInput } from "../solver/requests.ts";
import { addOptions } from "./flags/files.ts";
import { OUTPUT, type OutputFlags, outputOption } from "./flags/output.ts";
import { type GoalFlags, goalOf, goalOptions, withProblemFlags } from "./flags/problem.ts";
import {
  byGroup,
  choiceOption,
  count,
  type GroupValues,
  groupValues,
  scenarioIndex,
  valueOption,
} from "./flags/values.ts";
import { writeFiles } from "./io/files.ts";
import { printDocument } from "./io/streams.ts";
import { solving } from "./solving.ts";

interface ExportFlags extends GoalFlags, OutputFlags {
  readonly scenario?: number;
  readonly capital?: GroupValues;
  readonly format?: ProgramInput["format"];
}

function isClearing({ scenario, capital }: ExportFlags): boolean {
  return scenario !== undefined || capital !== undefined;
}

function programOf(flags: ExportFlags, { network: { groupNames }, scenarios }: Problem): ProgramInput["program"] {
  if (!isClearing(flags)) return goalOf(flags, groupNames);
  const capital = byGroup("--capital", flags.capital ?? [0], groupNames);
  return { clearing: { scenario: scenarioIndex(flags.scenario, scenarios.count), capital } };
}

async function exportProgram(flags: ExportFlags, command: Command): Promise<void> {
  const { loadProblem } = await import("./io/problem.ts");
  // A clearing program has no use for the threshold that every problem must have.
  const problem = await loadProblem(command, isClearing(flags) ? { fraction: 1 } : undefined);
  const program = programOf(flags, problem);
  await solving({}, async (solver, signal) => {
    const textIn = (format?: string | null): Promise<string> =>
      solver.exportProgram(problem, { program, format: format === "MPS" ? "MPS" : "LP" }, { signal });
    if (!flags.output) return printDocument(await textIn(flags.format));
    writeFiles(await Promise.all(flags.output.map(async ({ path, format }) => ({ path, text: await textIn(format) }))));
  });
}

export function exportCommand(): Command {
  const command = new Command("export").description("write a program as LP or MPS, for another solver");
  const clearing = [
    valueOption("--scenario <number>", "clear this scenario, counted from 1", count),
    valueOption("--capital <by-group>", "clear it under this allocation; 0 by default", groupValues),
  ].map((option) => option.conflicts(["weights", "from", "direction"]));
  addOptions(command, "Program (the cheapest allocation by default):", [...goalOptions(), ...clearing]);
  return addOptions(withProblemFlags(command), OUTPUT, [
    outputOption("-o, --output <file>", "the program", ["LP", "MPS"]),
    choiceOption("--format <name>", "print it in this format; LP by default", ["LP", "MPS"]).conflicts("output"),
  ]).action(exportProgram);
}
