// A worker's right to write a run. Every claim gets a higher attempt number and every write checks it, so a worker that
// stalled, or whose run was cancelled or deleted, can change nothing.
import type { Frontier, RiskSetProgress } from "../solver/results.ts";
import { leaseTopic, type Watch } from "./changes.ts";
import { type Database, write } from "./database.ts";
import { insertFrontier, insertPages, lastIndex, summaryText } from "./results.ts";
import { type RunRecord, runRecord, UNFINISHED } from "./runs.ts";

/** How a worker leaves a run. QUEUED hands it back for another turn. */
export type Release =
  | { readonly status: "QUEUED" }
  | { readonly status: "COMPLETED" | "TIME_LIMIT"; readonly frontier?: Frontier }
  | { readonly status: "FAILED"; readonly error: string };

export interface Advance {
  /** They continue the stored log. */
  readonly pages: readonly RiskSetProgress[];
  readonly elapsedSeconds: number;
  readonly release?: Release;
}

export class Lease {
  readonly #database: Database;
  #iterationCount: number;

  /** `run` is the record as it was claimed. */
  private constructor(database: Database, readonly run: RunRecord) {
    this.#database = database;
    this.#iterationCount = run.iterationCount;
  }

  /** Takes a run over from whoever had it. Undefined if it has ended, is gone, or has moved on to a later turn. */
  static claim(database: Database, id: string, turn: number): Promise<Lease | undefined> {
    return write(database, async (tx, changed) => {
      const row = await tx.updateTable("runs")
        .set((eb) => ({ status: "RUNNING", attempt: eb("attempt", "+", 1), idleAttempts: eb("idleAttempts", "+", 1) }))
        .where("id", "=", id).where("turn", "=", turn).where("status", "in", UNFINISHED)
        .returningAll().executeTakeFirst();
      if (!row) return undefined;
      changed.add(id).add(row.sweepId ?? id);
      if (row.attempt > 1) changed.add(leaseTopic(id));
      return new Lease(database, runRecord(row));
    });
  }

  /** Changes when the lease may have been lost. */
  watch(): Watch {
    return this.#database.changes.watch(leaseTopic(this.run.id));
  }

  async isHeld(): Promise<boolean> {
    const { id, attempt } = this.run;
    return !!await this.#database.db.selectFrom("runs").select("id")
      .where((eb) => eb.and({ id, attempt, status: "RUNNING" })).executeTakeFirst();
  }

  /** Stores all of it in one transaction, or nothing and false if the lease is lost. Calls must not overlap. */
  async advance({ pages, elapsedSeconds, release }: Advance): Promise<boolean> {
    const { id, attempt, turn, sweepId } = this.run;
    let iterationCount = this.#iterationCount;
    for (const { log } of pages) {
      if (log.first !== iterationCount + 1) throw new Error(`Iteration ${log.first} cannot follow ${iterationCount}`);
      iterationCount = lastIndex(log);
    }
    const frontier = release && "frontier" in release ? release.frontier : undefined;
    const held = await write(this.#database, async (tx, changed) => {
      const { numUpdatedRows } = await tx.updateTable("runs").set({
        iterationCount,
        elapsedSeconds,
        idleAttempts: 0,
        done: release?.status === "COMPLETED" ? 1 : pages.at(-1)?.done,
        status: release?.status,
        turn: release?.status === "QUEUED" ? turn + 1 : undefined,
        error: release?.status === "FAILED" ? release.error : undefined,
        summary: frontier && summaryText(frontier),
      }).where((eb) => eb.and({ id, attempt, status: "RUNNING" })).executeTakeFirstOrThrow();
      if (!numUpdatedRows) return false;
      await insertPages(tx, id, pages);
      if (frontier) await insertFrontier(tx, this.run, frontier);
      changed.add(id);
      if (release && sweepId) changed.add(sweepId);
      return true;
    });
    if (held) this.#iterationCount = iterationCount;
    return held;
  }
}
