import { assertEquals, assertThrows } from "@std/assert";
import { computeCommand } from "../../cli/compute.ts";
import { byGroup, groupValues, number } from "../../cli/flags/values.ts";
import { inFlags } from "../../cli/flags/wording.ts";
import { generateCommand } from "../../cli/generate.ts";

const GROUPS = ["big", "small, local"];

Deno.test("numbers are read exactly or refused", () => {
  assertEquals(["7%", "-1.5e3", ".5", "+2.", "1e2%"].map(number), [0.07, -1500, 0.5, 2, 1]);
  for (const text of ["", " ", "1,250", "0x10", "1e999", "Infinity", "5 000", "1.2.3", "7x", "%"]) {
    assertThrows(() => number(text), Error, "is not a number");
  }
});

Deno.test("values for groups come by order, by name or one for all", () => {
  const read = (text) => byGroup("--capital", groupValues(text), GROUPS);
  assertEquals(["1,-2", "small, local=-2, big=1", "3"].map(read), [[1, -2], [1, -2], [3, 3]]);
  assertThrows(() => read("1,2,3"), Error, "--capital: it has 3 numbers");
  assertThrows(() => read("big=1"), Error, 'no number for "small, local"');
  assertThrows(() => read("big=1,tiny=2"), Error, 'no group is called "tiny"');
  assertThrows(() => read("big=1,big=2"), Error, "twice");
  assertThrows(() => read("big=1,5"), Error, "NAME=NUMBER");
  assertThrows(() => read("1,,2"), Error, "not a number");
});

Deno.test("messages name flags, and leave the user's text and plain words alone", () => {
  const command = computeCommand();
  const cases = {
    "Cannot x:\n- alpha is 2\n- threshold.fraction is -1": "Cannot x:\n- --alpha is 2\n- --threshold-fraction is -1",
    "Cannot x: domain.lowerBound[1] is 1e200": "Cannot x: --lower-bound (number 2) is 1e200",
    "raise timeLimitSeconds.": "raise --time-limit.",
    "set option matrixRows or option columns.totalAssets": "set --matrix-rows or --column total-assets=HEADING",
    'Cannot x: bank "option sheet: alpha is lowerBound" fails': null,
    "Cannot x: the network has banks, and alpha is low": null,
    "Cannot x: measure.polyhedral is unbounded": null,
  };
  for (const [message, wanted] of Object.entries(cases)) assertEquals(inFlags(message, command), wanted ?? message);
  assertEquals(
    inFlags("Cannot x: linkProbability[1][0] is 2", generateCommand().commands[0]),
    "Cannot x: --link-probability (number 1 of row 2) is 2",
  );
});

Deno.test("a term from the terms file keeps the name that it has there", () => {
  const command = computeCommand().setOptionValue("terms", "terms.json");
  const message = "Cannot x: domain.lowerBound has 3 entries";
  assertEquals(inFlags(message, command), message);
});
