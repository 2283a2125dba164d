import { assert, assertAlmostEquals, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { eventually } from "../support/server.ts";
import {
  assertPictureTrue,
  assess,
  enter,
  figure,
  openSite,
  PHONE,
  pixelOf,
  regionAt,
  runId,
  savedRuns,
  settled,
  visitRun,
} from "./support.ts";

async function download(page, what, format) {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.button(`Download ${what} as ${format}`).click(),
  ]);
  assert(file.suggestedFilename().endsWith(`.${format.toLowerCase()}`));
  return await Deno.readTextFile(await file.path());
}

Deno.test("a first visit", async (t) => {
  await using site = await openSite();
  await using page = await site.visit();
  const { api } = site;
  const problemShown = () => page.sent("Assessment").at(-1).problem;

  await t.step("one click plays the example through to a true picture", async () => {
    await page.button("Show me an example").click();
    await page.button("Pause").waitFor();
    await settled(page);
    const run = await api.riskSet(runId(page));
    assertEquals([await figure(page, "Iterations"), await figure(page, "Gap")], [
      run.iterationCount,
      +run.gap.toPrecision(3),
    ]);
    assertMatch((await page.locator(".chart .axis-title").allTextContents()).join(), /^big.*,small/);
    await assertPictureTrue(page, api, problemShown());
  });

  await t.step(
    "the cheapest allocation is marked where it lies, is acceptable, and beats every point of the run",
    async () => {
      const capital = [+await page.field("big").inputValue(), +await page.field("small").inputValue()];
      assert((await assess(api, problemShown(), capital)).acceptable);
      const cost = ([big, small]) => 15 * big + 30 * small;
      assert((await api.riskSet(runId(page))).inner.every((point) => cost(capital) <= cost(point) + 4.5));
      const mark = await page.locator(".chart .cheapest").evaluate((g) => g.transform.baseVal[0].matrix.e);
      assertAlmostEquals(mark, (await pixelOf(page, capital)).x, 0.5);
    },
  );

  await t.step("the scrubber goes back to a wider band and a larger gap", async () => {
    await page.field("Replay position").fill("0");
    assertEquals([await figure(page, "Iterations"), await regionAt(page, [500, 200])], [0, "undecided"]);
    await page.field("Replay position").fill("0.4");
    await eventually(async () => await figure(page, "Gap") > 1);
    await assertPictureTrue(page, api, problemShown());
    await page.button("Play").click();
    await settled(page);
  });

  await t.step("a click assesses that point", async () => {
    await page.locator(".chart").click({ position: await pixelOf(page, [100, 110]) });
    await page.getByText("Not acceptable").waitFor();
    await settled(page);
    const { problem, capital } = page.sent("Assessment").at(-1);
    assertAlmostEquals(capital[0], 100, 3);
    assertAlmostEquals(capital[1], 110, 3);
    const { margin, banks } = await assess(api, problem, capital, "margin banks { bank { name } defaultProbability }");
    assertStringIncludes(await page.locator(".margin").innerText(), `−${Math.round(-margin).toLocaleString("en-US")}`);
    const first = await page.locator(".failing tbody th").first().innerText();
    const chance = banks.find(({ bank }) => bank.name === first).defaultProbability;
    assertEquals(chance, Math.max(...banks.map((bank) => bank.defaultProbability)));
    assert(await page.locator(".distribution .bin").count() > 5);
  });

  await t.step("the network shows a chosen scenario's waves, one after another", async () => {
    await enter(page, "Scenario", 12);
    await page.getByText("In scenario 12,").waitFor();
    const { problem, capital } = page.sent("Assessment").at(-1);
    const { input } = page.sent("Clearing").at(-1);
    const query = "query ($input: ClearingInput!) { clearing(input: $input) { totalPayments banks { defaultWave } } }";
    const { totalPayments, banks } = await api.ask(query, { input });
    assertAlmostEquals(totalPayments, (await assess(api, problem, capital, "aggregates")).aggregates[11], 1e-4);
    const drawn = () =>
      page.locator(".network .bank").evaluateAll((all) =>
        all.map((bank) => +bank.querySelector(".wave-number")?.textContent || null)
      );
    assertEquals(await drawn(), banks.map((bank) => bank.defaultWave));
    await page.field("Show up to wave").fill("1");
    assertEquals(await drawn(), banks.map((bank) => bank.defaultWave === 1 ? 1 : null));
  });

  await t.step("downloads hold the run, the assessment and the clearing", async () => {
    assertStringIncludes(await download(page, "risk set", "SVG"), "<svg");
    assertMatch(await download(page, "risk set", "CSV"), /big,small/);
    assertEquals(JSON.parse(await download(page, "assessment", "JSON")).acceptable, false);
    assertStringIncludes(await download(page, "clearing", "CSV"), "small 30");
  });

  await t.step("HiGHS audits the run", async () => {
    await page.button("Audit").click();
    await page.getByText("HiGHS agrees.").waitFor();
    await page.button("Close").click();
  });

  await t.step("what is copied as GraphQL computes the same set", async () => {
    await page.button("Copy as GraphQL").click();
    await page.getByText("Copied to the clipboard").waitFor();
    const again = await api.ask(await page.evaluate(() => navigator.clipboard.readText()));
    assertEquals(again.inner, (await api.riskSet(runId(page))).inner);
  });
});

Deno.test("changing the problem", async (t) => {
  await using site = await openSite();
  const { api } = site;
  const problem = await api.addCase("two-group", 10);
  await using page = await visitRun(site, { name: "Base", problem, epsilon: 2 });
  const base = runId(page);

  await t.step("dragging a slider recomputes, and leaves one draft and no history behind", async () => {
    const before = await figure(page, "Its total capital");
    const box = await page.getByRole("slider", { name: "Of its own cash" }).boundingBox();
    await page.mouse.move(box.x + 0.7 * box.width, box.y + box.height / 2);
    await page.mouse.down();
    for (const share of [0.5, 0.35, 0.2]) {
      const sent = page.sent("ComputeRun").length;
      await page.mouse.move(box.x + share * box.width, box.y + box.height / 2, { steps: 8 });
      await eventually(() => page.sent("ComputeRun").length > sent);
    }
    await page.mouse.up();
    await settled(page);
    const alpha = +await page.field("Of its own cash, exact value").inputValue();
    assertEquals((await api.riskSet(runId(page), 0, "problem { alpha }")).problem, { alpha });
    assert(alpha < 0.25 && await figure(page, "Its total capital") > before);
    await assertPictureTrue(page, api, { ...problem, alpha });
    const replaced = page.sent("ComputeRun").slice(1).map(({ input }) => input.replaces);
    for (const id of replaced) assertEquals(await api.riskSet(id), null);
    assertEquals(await savedRuns(api), [{ id: base, name: "Base" }]);
  });

  await t.step("a refused value is explained, and the next good one recovers", async () => {
    await enter(page, "Of its receipts, exact value", 7);
    assertMatch(await page.getByRole("alert").innerText(), /beta/);
    await enter(page, "Of its receipts, exact value", 0.8);
    await page.getByRole("alert").waitFor({ state: "detached" });
  });

  await t.step("an empty set is said in words", async () => {
    await enter(page, "Threshold, exact value", 1.1);
    await page.getByText("No allocation is acceptable").waitFor();
    await enter(page, "Threshold, exact value", 0.8);
    await page.locator(".chart").waitFor();
  });

  await t.step("a link saves the draft, and reopens it with its whole problem", async () => {
    await page.getByLabel("Judged across scenarios by").selectOption("averageValueAtRisk");
    await page.getByText("Limits on capital", { exact: true }).click();
    await page.button("Add a joint minimum").click();
    await enter(page, "is at least", 400);
    await page.button("Copy link").click();
    await page.getByText("Copied to the clipboard").waitFor();
    await using other = await site.visit(new URL(await page.evaluate(() => navigator.clipboard.readText())).hash);
    await page.keyboard.press("Escape");
    await settled(other);
    assertEquals(other.sent("Assessment").at(-1).problem, page.sent("ComputeRun").at(-1).input.problem);
    assertEquals(await other.field("is at least").inputValue(), "400");
    assertEquals((await savedRuns(api)).length, 2);
  });

  await t.step("Back returns to the saved run", async () => {
    await page.goBack();
    await page.getByRole("heading", { name: "Base" }).waitFor();
    assertEquals(await page.field("Of its own cash, exact value").inputValue(), "0.7");
  });

  await t.step("the keyboard alone moves a slider, chooses a point and saves", async () => {
    await using keys = await site.visit(`#/run/${base}`);
    await settled(keys);
    const tabTo = async (target, key = "Tab") => {
      for (let presses = 0; !await target.evaluate((it) => it === document.activeElement); presses++) {
        assert(presses < 40);
        await keys.keyboard.press(key);
      }
    };
    await tabTo(keys.getByRole("slider", { name: "Threshold" }));
    await keys.keyboard.press("ArrowLeft");
    await keys.getByText("reaches 89.5%").waitFor();
    await settled(keys);
    await tabTo(keys.locator(".chart"));
    await keys.keyboard.press("Shift+ArrowDown");
    await keys.getByText("Not acceptable").waitFor();
    await tabTo(keys.button("Save"), "Shift+Tab");
    await keys.keyboard.press("Enter");
    await keys.field("Name").waitFor();
    await keys.keyboard.type("By keys\n");
    await keys.getByRole("heading", { name: "By keys" }).waitFor();
    assertEquals((await savedRuns(api))[0].name, "By keys");
  });

  await t.step("every view fits a phone, and a tap assesses", async () => {
    await using phone = await site.visit(`#/run/${base}`, { viewport: PHONE, hasTouch: true });
    await settled(phone);
    await phone.locator(".chart").tap({ position: await pixelOf(phone, [100, 110]) });
    await phone.getByText("Not acceptable").waitFor();
    const { scenarioSet: { network } } = await api.riskSet(base, 0, "scenarioSet { network { id } }");
    const views = {
      [`run/${base}`]: ".network",
      "": ".hero",
      data: ".rows",
      history: ".rows",
      [`data/${network.id}`]: "table",
      [`compare/${base}`]: ".chart",
    };
    for (const [hash, content] of Object.entries(views)) {
      await phone.goto(`${api.origin}/#/${hash}`);
      await phone.locator(content).first().waitFor();
      assertEquals(await phone.evaluate(() => document.documentElement.scrollWidth), PHONE.width, hash);
    }
  });
});
