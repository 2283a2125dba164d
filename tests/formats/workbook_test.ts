import { assertEquals } from "@std/assert";
import { zipSync } from "fflate";
import { DEFAULT_READ_LIMITS } from "../../formats/mod.ts";
import { assertRefused, assertWarns, linksOf, read, workbook } from "./support.ts";

const HEADER = ["debtor", "creditor", "amount"];
const edges = (amount) => [HEADER, ["A & B", 7, amount]];
const links = async (...input) => linksOf((await read(...input)).network);

Deno.test("a workbook's numbers are exact, and its text follows the usual rules", async () => {
  assertEquals(await links(workbook({ a: edges(1.25) })), ["A & B>7=1.25"]);
  assertEquals(await links(workbook({ a: edges({ xml: "<f>1+2</f><v>3</v>" }) })), ["A & B>7=3"]);
  assertEquals(await links(workbook({ a: edges("1.250,5") })), ["A & B>7=1250.5"]);
  await assertRefused(read(workbook({ a: edges("1,250") })), /ambiguous/);
  const rich = { attributes: 't="inlineStr"', xml: "<is><r><t>No</t></r><r><t>rd</t></r><rPh><t>x</t></rPh></is>" };
  assertEquals(await links(workbook({ a: [["Title"], [], [null, ...HEADER], [null, rich, "B", 1]] })), ["Nord>B=1"]);
});

Deno.test("errors, dates and uncalculated formulas are not taken for amounts or for empty cells", async () => {
  const cases = [
    [{ attributes: 't="e"', xml: "<f>X1</f><v>#REF!</v>" }, /row 2, column "B": "#REF!" is a spreadsheet error/],
    [{ attributes: 's="1"', xml: "<v>43952</v>" }, /"2020-05-01" is not a number/],
    [{ xml: "<f>1+2</f><v></v>" }, /formula without a result/],
    [{ attributes: 't="b"', xml: "<v>1</v>" }, /"TRUE" is not a number/],
  ];
  for (const [cell, pattern] of cases) {
    const content = workbook({ a: [[null, "A", "B"], ["A", null, cell], ["B", 1]] });
    await assertRefused(read(content, { matrixRows: "DEBTORS" }), pattern);
  }
});

Deno.test("a sheet is chosen by the user, or by being the only one that fits", async () => {
  const banks = [["name", "group"], [7, "x"], ["A & B", "y"]];
  const one = workbook({ Cover: [["Read me"]], Banks: banks, Loans: edges(1), ".old": edges(9) });
  const result = await read(one, { banks: one });
  assertEquals([linksOf(result.network), result.network.groupNames], [["A & B>7=1"], ["x", "y"]]);
  assertWarns(result, /sheet "Loans", not from "Cover", "Banks"/);
  const two = workbook({ Q1: edges(1), Q2: edges(2) });
  await assertRefused(read(two), /"Q1", "Q2"; choose one with option sheet/);
  assertEquals(await links(two, { file: { sheet: "q2" } }), ["A & B>7=2"]);
  assertEquals(await links(two, { file: { sheet: "1" } }), ["A & B>7=1"]);
  await assertRefused(read(two, { file: { sheet: "Q3" } }), /"Q3" but the workbook's sheets are "Q1", "Q2"/);
});

Deno.test("the unpacked size is limited, whatever the archive says of it", async () => {
  const limits = { ...DEFAULT_READ_LIMITS, workbookBytes: 100_000 };
  const large = workbook({ a: " ".repeat(1_000_000) });
  await assertRefused(read(large, { limits }), /limit of 100000 bytes/, "LIMIT_EXCEEDED");

  const view = new DataView(large.buffer);
  for (let at = 0; at < large.length - 4; at++) {
    if (view.getUint32(at, true) > 999_999 && view.getUint32(at, true) < 1_000_100) view.setUint32(at, 50, true);
  }
  await assertRefused(read(large, { limits }), /stated size/);

  const farCells = Array.from({ length: 20 }, (_, i) => `<row><c r="XFD${i + 1}"><v>1</v></c></row>`).join("");
  await assertRefused(read(workbook({ a: farCells }), { limits }), /limit of 100000 bytes/, "LIMIT_EXCEEDED");
});

Deno.test("other archives and broken workbooks are refused", async () => {
  await assertRefused(read(zipSync({ "a.csv": new Uint8Array(1) })), /not an xlsx workbook/);
  await assertRefused(read(workbook({ a: edges(1) }).slice(0, -30)), /damaged/);
  await assertRefused(read(workbook({ a: "<row>", b: edges(1) })), /not well-formed/);
});
