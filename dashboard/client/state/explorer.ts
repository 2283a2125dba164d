// A problem under exploration. Each change to it computes a draft that replaces the draft before; only the runs that
// the user saves enter the history.
import { batch, type Signal, signal } from "@preact/signals";
import { messageOf, pause, request } from "../api/client.ts";
import { CANCEL_RUN, COMPUTE_RUN, KEEP_RUN } from "../api/runs.ts";
import { type Dataset, hasEnded, type Run, type RunInput } from "../api/types.ts";
import { LiveRun } from "./live_run.ts";
import { readdress } from "./route.ts";

/** How long the old picture stays, and the next change waits, so that a quick run appears whole. */
const GRACE_MS = 220;

export function inputOf({ problem, epsilon, algorithm, engine, timeLimitSeconds }: Run): RunInput {
  return { problem, epsilon, algorithm, engine, timeLimitSeconds: timeLimitSeconds ?? undefined };
}

export class Explorer {
  /** What the form holds. */
  readonly input: Signal<RunInput>;
  /** The run in the picture. */
  readonly shown = signal<LiveRun | null>(null);
  /** The last saved run, which drafts are drawn against. */
  readonly saved = signal<LiveRun | null>(null);
  /** Whether the picture is behind the form. */
  readonly busy = signal(false);
  /** Why the form's problem was refused. */
  readonly error = signal<string | null>(null);

  #closed = false;
  #caughtUp = Promise.resolve();
  /** The newest run, which may not be shown yet. */
  #newest: LiveRun | null = null;

  private constructor(readonly dataset: Dataset, input: RunInput) {
    this.input = signal(input);
  }

  static reopen(dataset: Dataset, run: Run): Explorer {
    const explorer = new Explorer(dataset, inputOf(run));
    explorer.shown.value = explorer.#newest = new LiveRun(run);
    if (!run.draft) explorer.saved.value = explorer.#newest;
    return explorer;
  }

  static begin(dataset: Dataset, input: RunInput): Explorer {
    const explorer = new Explorer(dataset, input);
    explorer.change(input);
    return explorer;
  }

  change(input: RunInput): void {
    this.input.value = input;
    if (!this.busy.value) this.#caughtUp = this.#catchUp();
  }

  /** Moves the run of the form's problem into the history, and resolves to its id. Without a name it keeps its own. */
  async save(name: string | null): Promise<string> {
    await this.#caughtUp;
    const live = this.shown.value!;
    const { id } = live.run.value;
    const kept = await request(KEEP_RUN, { id, name: name ?? live.run.value.name }, { repeatable: true });
    batch(() => {
      live.run.value = { ...live.run.value, ...kept };
      this.saved.value = live;
    });
    return id;
  }

  /** Stops the run in the picture, which keeps what it has proven. */
  async cancel(): Promise<void> {
    await request(CANCEL_RUN, { id: this.shown.value!.run.value.id }, { repeatable: true });
  }

  close(): void {
    this.#closed = true;
    this.#newest?.stop();
    if (this.#newest) this.#abandon(this.#newest.run.value);
  }

  /** A draft is in no list, so nobody could cancel it later. */
  #abandon({ id, draft, status }: Run): void {
    if (draft && !hasEnded(status)) request(CANCEL_RUN, { id }).catch(() => {});
  }

  /** Sends one request at a time, so that each can name the draft that it replaces. Changes in between are skipped. */
  async #catchUp(): Promise<void> {
    this.busy.value = true;
    let sent: RunInput | null = null;
    while (sent !== this.input.value && !this.#closed) {
      sent = this.input.value;
      try {
        await this.#compute(sent);
        this.error.value = null;
      } catch (error) {
        this.error.value = messageOf(error);
      }
    }
    this.busy.value = false;
  }

  async #compute(input: RunInput): Promise<void> {
    const before = this.#newest;
    const replaces = before?.run.value.draft ? before.run.value.id : null;
    before?.stop();
    // It is not aborted on closing: only its answer names the draft, which must then be cancelled.
    const run = await request(COMPUTE_RUN, { input: { ...input, draft: true, replaces } }, { repeatable: true })
      .catch((error) => {
        // The refusal left the old run alone, so one that was still going must be followed again.
        if (before && !before.settled.value && !this.#closed) this.#show(new LiveRun(before.run.value));
        throw error;
      });
    if (this.#closed) return this.#abandon(run);
    // Back returns to a saved run, but not to each position of a slider.
    readdress({ view: "run", id: run.id }, before && !replaces ? "pushState" : "replaceState");
    const live = this.#newest = new LiveRun(run);
    await Promise.race([live.followed, pause(GRACE_MS)]);
    this.#show(live);
  }

  #show(live: LiveRun): void {
    this.shown.value = this.#newest = live;
  }
}
