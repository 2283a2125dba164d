import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { emptyStorage, eventually, serve } from "../support/server.ts";
import {
  assertConsecutive,
  assertGuarantee,
  assertRefused,
  gapOf,
  isBelow,
  PATIENCE,
} from "../support/server_client.ts";

Deno.test("runs", async (t) => {
  await using api = await serve({ concurrency: 2 });
  const problem = await api.addCase();
  const endless = await api.endlessInput();
  const listed = async () => (await api.ask("{ riskSets(first: 99) { nodes { id } } }")).nodes.map(({ id }) => id);

  await t.step("live, late and reconnecting clients get the same iterations, on both transports", async () => {
    const { id } = await api.compute({ problem, epsilon: 0.05, algorithm: "BENSON" }, null);
    const [batches, overSocket] = await Promise.all([Array.fromAsync(api.batches(id)), api.iterations(id, 0, "ws")]);
    const live = batches.flatMap((batch) => batch.iterations);
    const set = await api.riskSet(id);
    assertConsecutive(live, set.iterationCount);
    assertEquals(overSocket, live);
    for (const after of [7, live.length - 1, live.length, live.length + 5]) {
      assertEquals(await api.iterations(id, after), live.slice(after));
    }
    assert(batches.length > 2 && batches.every(({ iterations }) => iterations.length < 2500));
    assert(batches.slice(0, -1).every(({ status, gap }) => /QUEUED|RUNNING/.test(status) && (gap ?? 1e9) >= set.gap));
    const { status, gap, done } = batches.at(-1);
    assertEquals([status, gap, done], ["COMPLETED", set.gap, 1]);
    const streamed = new Set(live.map(({ accepted }) => String(accepted)));
    assert(set.inner.every((point) => streamed.has(String(point))));
  });

  await t.step("a run keeps its guarantee, its problem and its history", async () => {
    const stated = {
      ...problem,
      measure: { averageValueAtRisk: 0.5 },
      domain: { lowerBound: [-5, 1], nonnegativeCashFlows: false, constraints: [{ coefficients: [1, 2], atLeast: 3 }] },
    };
    const set = await api.compute({ name: "tail <b>", problem: stated, epsilon: 4, timeLimitSeconds: PATIENCE });
    await assertGuarantee(api, stated, set);
    assertAlmostEquals(set.gap, gapOf(set), 1e-9);
    const read = await api.riskSet(
      set.id,
      0,
      `lowerBound elapsedSeconds timeLimitSeconds sweep { id }
      gapAfter(iterations: [0, 30, ${set.iterationCount}]) csv: export(format: CSV) svg: export(format: SVG)
      problem { scenarioSetId alpha beta threshold { fraction } measure { averageValueAtRisk }
        domain { lowerBound nonnegativeCashFlows constraints { coefficients atLeast } } }`,
    );
    assertEquals([read.problem, read.lowerBound, read.timeLimitSeconds, read.sweep], [stated, [-5, 1], PATIENCE, null]);
    assertEquals([read.gapAfter[0], read.gapAfter[2]], [null, set.gap]);
    assert(read.gapAfter[1] > set.gap && read.elapsedSeconds > 0);
    assert(read.csv.includes(String(set.inner[1][0])));
    assertMatch(read.svg, /<svg.*tail &(lt|#60);b/s);
    assertEquals((await listed())[0], set.id);
    assertEquals(await api.cancel(set.id), set);
  });

  await t.step("an unreachable threshold gives the empty set", async () => {
    const set = await api.compute({ problem: { ...problem, threshold: { fraction: 1.5 } } });
    assertEquals([set.status, set.isEmpty, set.inner], ["COMPLETED", true, []]);
  });

  await t.step("a run that is refused is not stored", async () => {
    const before = await listed();
    await assertRefused(api.compute({ problem, epsilon: 0 }), "BAD_USER_INPUT", /epsilon/);
    await assertRefused(api.compute({ problem: { ...problem, beta: 2 } }), "BAD_USER_INPUT", /beta/);
    await assertRefused(
      api.compute({ problem: { ...problem, domain: { lowerBound: [0] } } }),
      "BAD_USER_INPUT",
      /lowerBound/,
    );
    await assertRefused(api.compute({ problem }, -1), "BAD_USER_INPUT", /waitSeconds/);
    assertEquals(await listed(), before);
    for (const transport of ["sse", "ws"]) {
      await assertRefused(api.iterations("none", 0, transport), "NOT_FOUND", /"none"/);
    }
  });

  await t.step("a cancelled run keeps what it has, and ends its streams", async () => {
    const { id } = await api.compute(endless, 0.01);
    const stream = Array.fromAsync(api.batches(id));
    await eventually(async () => (await api.riskSet(id)).inner.length > 1);
    await assertRefused(api.byId("query", "riskSetAudit", id, "agrees"), "BAD_USER_INPUT", /RUNNING/);
    const cancelled = await api.cancel(id);
    const batches = await stream;
    assertEquals([cancelled.status, batches.at(-1).status, batches.at(-1).gap], [
      "CANCELLED",
      "CANCELLED",
      cancelled.gap,
    ]);
    const iterations = batches.flatMap((batch) => batch.iterations);
    assertConsecutive(iterations, cancelled.iterationCount);
    assert(iterations.every(({ accepted }) => !accepted || cancelled.inner.some((point) => isBelow(point, accepted))));
    await eventually(() => api.logged.some(({ event, run }) => event === "run.left" && run === id));
    assertEquals(await api.riskSet(id), cancelled);
  });

  await t.step("a run that is out of time keeps what it has", async () => {
    const set = await api.compute({ ...endless, timeLimitSeconds: 0.2 });
    assertEquals(set.status, "TIME_LIMIT");
    assertConsecutive(await api.iterations(set.id), set.iterationCount);
  });

  await t.step("a draft is unlisted, and replaced unless it was kept", async () => {
    const before = await listed();
    const first = await api.compute({ ...endless, draft: true }, null);
    const stream = api.batches(first.id);
    await stream.next();
    const second = await api.compute({ problem, epsilon: 9, draft: true, replaces: first.id });
    assertEquals((await Array.fromAsync(stream)).at(-1).status, "CANCELLED");
    assertEquals([await api.riskSet(first.id), await listed()], [null, before]);
    const kept = await api.byId("mutation", "keepRiskSet", second.id, "name draft", 'name: "kept"');
    assertEquals(kept, { name: "kept", draft: false });
    for (const replaces of [second.id, first.id, ""]) await api.compute({ problem, epsilon: 9, draft: true, replaces });
    assertEquals(await listed(), [second.id, ...before]);
    assertEquals(await api.byId("mutation", "deleteRiskSet", second.id), second.id);
    assertEquals(await listed(), before);
  });

  await t.step("a short run is done while long ones fill every slot, and they go on after it", async () => {
    const long = [await api.compute(endless, null), await api.compute(endless, null)];
    const seen = await Promise.all(long.map(({ id }) => api.nextIterations(id)));
    await assertGuarantee(api, problem, await api.compute({ problem, epsilon: 9 }));
    const { run: id } = await eventually(() => api.logged.find(({ event }) => event === "run.resumed"));
    await api.nextIterations(id, (await api.riskSet(id, 0, "iterationCount")).iterationCount);
    for (const [i, { id }] of long.entries()) {
      const { status, iterationCount } = await api.cancel(id);
      const iterations = await api.iterations(id);
      assertConsecutive(iterations, iterationCount);
      assertEquals([status, iterations.slice(0, seen[i].length)], ["CANCELLED", seen[i]]);
    }
  });
});

Deno.test("a server that shuts down tells its clients, and the next one goes on with the run", async () => {
  await using store = await emptyStorage();
  const first = await serve(store);
  const { id } = await first.compute(await first.endlessInput(), null);
  const seen = await first.nextIterations(id);
  const waiting = first.riskSet(id, PATIENCE, "status");
  const stream = assertRefused(first.iterations(id), "UNAVAILABLE", /shutting down/);
  const socket = first.iterations(id, 0, "ws").catch((event) => event.code);
  await eventually(async () =>
    await first.metric("riskset_open_operations") === 3 && await first.metric("riskset_open_subscriptions") === 2
  );
  await first[Symbol.asyncDispose]();
  assertMatch((await waiting).status, /QUEUED|RUNNING/);
  assertEquals(await socket, 1001);
  await stream;

  await using second = await serve(store);
  await second.nextIterations(id, (await second.riskSet(id, 0, "iterationCount")).iterationCount);
  await second.cancel(id);
  const iterations = await second.iterations(id);
  assertConsecutive(iterations);
  assertEquals(iterations.slice(0, seen.length), seen);
});
