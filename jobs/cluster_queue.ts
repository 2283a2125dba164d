// The queue of a cluster: BullMQ, in the same PostgreSQL database as the store.
import { createPostgresBackend, type PostgresQueueBackend, Queue, Worker } from "bullmq";
import { type RunQueue, type Ticket, ticketKey } from "./queue.ts";

const NAME = "runs";
/** A dead worker's run is handed out again after the lock's duration and at most two checks. */
const LOCK_MS = 5000;
const STALLED_CHECK_MS = 1500;
const LOWEST_PRIORITY = 2 ** 21 - 1;

export async function openClusterQueue(url: string, onError: (error: unknown) => void): Promise<RunQueue> {
  const connection = { connectionString: url, application_name: "riskset-queue", max: 4 };
  // A ticket is worth nothing once it has been handled: whatever happened is in the store.
  const defaultJobOptions = { removeOnComplete: true, removeOnFail: true };
  const queue = new Queue(
    NAME,
    { connection: { ...connection, migrate: true }, defaultJobOptions },
    createPostgresBackend,
  );
  queue.on("error", onError);
  await queue.waitUntilReady();
  let worker: Pick<Worker<Ticket, void, string, PostgresQueueBackend>, "close"> | undefined;
  return {
    add: async (tickets) => {
      await queue.addBulk(tickets.map((ticket) => ({
        name: "run",
        data: ticket,
        opts: { jobId: ticketKey(ticket), priority: Math.min(1 + Math.ceil(10 * ticket.rank), LOWEST_PRIORITY) },
      })));
    },
    consume: (concurrency, handle) => {
      worker = new Worker(NAME, (job) => handle(job.data), {
        connection,
        concurrency,
        lockDuration: LOCK_MS,
        stalledInterval: STALLED_CHECK_MS,
        // The runner decides when a run has crashed too often.
        maxStalledCount: 1_000_000,
        runRetryDelay: 1000,
      }, createPostgresBackend).on("error", onError);
    },
    stop: async () => await worker?.close(),
    close: () => queue.close(),
  };
}
