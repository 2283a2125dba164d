// The DIRECT engine's inner loops, in AssemblyScript. `deno task build:kernel` compiles this file to kernel.wasm, and
// layout.ts mirrors its layout.
//
// Scenarios come in blocks of ten lanes. An array holds, for each block and then each bank, ten doubles, so one link is
// five multiply-adds on f64x2 vectors. A plan lists the banks that a sweep visits:
//
//   header  0 f64 aggregate if the listed banks pay in full    8 u32 where the plan ends
//   row     0 f64 receipts from banks left out     8 f64 obligations    16 f64 least funds that count as solvent
//          24 f64 weight in the aggregate         32 f64 capital weight
//          40 u32 the bank's offset in a block    44 u32 its group's offset in `capital`    48 u32 where its links end
//   link    0 f64 share of the debtor's payment    8 u32 the debtor's offset in a block

const SLOT: usize = 80;
const HEADER: usize = 16;
const ROW: usize = 52;
const LINK: usize = 12;

let alpha: f64 = 1;
let beta: f64 = 1;
let quadratic: bool = false;
let blockCount: usize = 0;
let blockBytes: usize = 0;

/** One double for each group. */
let capital: usize = 0;
/** One u32 for each block: its plan. */
let plans: usize = 0;
let cashFlows: usize = 0;
/** The payments before the last descent, until `extrapolate` turns them into a guess from below. */
let guess: usize = 0;
/** One double for each lane: bounds on its aggregate, and the last two falls of the upper one. */
let upper: usize = 0;
let lower: usize = 0;
let fall: usize = 0;
let earlierFall: usize = 0;
/** One u32 for each block: whether its guess is a proven lower bound in every lane. */
let proven: usize = 0;
/** Ten doubles of unpaid aggregate, then ten masks of lanes in which a payment fell. */
let scratch: usize = 0;

/** Multiply-adds on links so far, for benchmarks. */
export let multiplyAdds: f64 = 0;

export function setModel(a: f64, b: f64, isQuadratic: bool, blocks: usize, banks: usize): void {
  alpha = a;
  beta = b;
  quadratic = isQuadratic;
  blockCount = blocks;
  blockBytes = banks * SLOT;
}

export function setArrays(capitalAt: usize, plansAt: usize, cashFlowsAt: usize, guessAt: usize, provenAt: usize): void {
  capital = capitalAt;
  plans = plansAt;
  cashFlows = cashFlowsAt;
  guess = guessAt;
  proven = provenAt;
}

export function setLanes(upperAt: usize, lowerAt: usize, fallAt: usize, earlierAt: usize, scratchAt: usize): void {
  upper = upperAt;
  lower = lowerAt;
  fall = fallAt;
  earlierFall = earlierAt;
  scratch = scratchAt;
}

/** The clearing rule for two lanes of one bank. */
@inline function rule(cash: v128, receipts: v128, owed: v128, bar: v128, a: v128, b: v128): v128 {
  const recovered = f64x2.relaxed_madd(b, receipts, f64x2.relaxed_min(cash, f64x2.mul(a, cash)));
  const solvent = f64x2.ge(f64x2.add(cash, receipts), bar);
  return i64x2.relaxed_laneselect(owed, f64x2.relaxed_max(recovered, f64x2.splat(0)), solvent);
}

/** Stores two lanes of a payment. Descending keeps the old one at `kept`, and ascending notes whether it fell. */
@inline function book(
  descending: bool, payment: v128, at: usize, kept: usize, sums: usize, owed: v128, weight: v128, lane: usize,
): void {
  const old = v128.load(at + lane);
  v128.store(at + lane, payment);
  if (descending) v128.store(kept + lane, old);
  else v128.store(sums + lane, v128.or(v128.load(sums + lane, SLOT), f64x2.lt(payment, old)), SLOT);
  const unpaid = f64x2.sub(owed, payment);
  v128.store(sums + lane, f64x2.relaxed_madd(unpaid, quadratic ? unpaid : weight, v128.load(sums + lane)));
}

/** One Gauss-Seidel sweep over one block. */
@inline function sweep(descending: bool, plan: usize, payments: usize, offset: usize): void {
  const sums = scratch;
  const flows = cashFlows + offset;
  const kept = guess + offset;
  const a = f64x2.splat(alpha);
  const b = f64x2.splat(beta);
  for (let lane: usize = 0; lane < 2 * SLOT; lane += 16) v128.store(sums + lane, f64x2.splat(0));
  const end = <usize> load<u32>(plan, 8);
  for (let row = plan + HEADER; row < end;) {
    let r0 = v128.load64_splat(row);
    let r1 = r0, r2 = r0, r3 = r0, r4 = r0;
    const next = <usize> load<u32>(row, 48);
    for (let link = row + ROW; link < next; link += LINK) {
      const share = v128.load64_splat(link);
      const debtor = payments + <usize> load<u32>(link, 8);
      r0 = f64x2.relaxed_madd(share, v128.load(debtor), r0);
      r1 = f64x2.relaxed_madd(share, v128.load(debtor, 16), r1);
      r2 = f64x2.relaxed_madd(share, v128.load(debtor, 32), r2);
      r3 = f64x2.relaxed_madd(share, v128.load(debtor, 48), r3);
      r4 = f64x2.relaxed_madd(share, v128.load(debtor, 64), r4);
    }
    const owed = v128.load64_splat(row, 8);
    const bar = v128.load64_splat(row, 16);
    const weight = v128.load64_splat(row, 24);
    const extra = f64x2.splat(load<f64>(row, 32) * load<f64>(capital + <usize> load<u32>(row, 44)));
    const bank = <usize> load<u32>(row, 40);
    const x = flows + bank, at = payments + bank, old = kept + bank;
    book(descending, rule(f64x2.add(v128.load(x), extra), r0, owed, bar, a, b), at, old, sums, owed, weight, 0);
    book(descending, rule(f64x2.add(v128.load(x, 16), extra), r1, owed, bar, a, b), at, old, sums, owed, weight, 16);
    book(descending, rule(f64x2.add(v128.load(x, 32), extra), r2, owed, bar, a, b), at, old, sums, owed, weight, 32);
    book(descending, rule(f64x2.add(v128.load(x, 48), extra), r3, owed, bar, a, b), at, old, sums, owed, weight, 48);
    book(descending, rule(f64x2.add(v128.load(x, 64), extra), r4, owed, bar, a, b), at, old, sums, owed, weight, 64);
    row = next;
  }
  multiplyAdds += <f64> load<u32>(plan, 12) * 10;
}

@inline function planOf(block: usize): usize {
  return <usize> load<u32>(plans + 4 * block);
}

/** Whether some lane of a block has bounds further apart than `slack` and a lower one below `enough`. */
@inline function isOpen(block: usize, slack: f64, enough: f64): bool {
  let open = f64x2.splat(0);
  for (let lane = block * SLOT; lane < (block + 1) * SLOT; lane += 16) {
    const low = v128.load(lower + lane);
    const apart = f64x2.gt(f64x2.sub(v128.load(upper + lane), low), f64x2.splat(slack));
    open = v128.or(open, v128.and(apart, f64x2.lt(low, f64x2.splat(enough))));
  }
  return v128.any_true(open);
}

/** Sweeps upper bounds on the payments once in each open block. They stay upper bounds, because the rule is monotone. */
export function descend(payments: usize, slack: f64, enough: f64): void {
  for (let block: usize = 0; block < blockCount; block++) {
    const open = isOpen(block, slack, enough);
    store<u32>(proven + 4 * block, open ? 0 : 2);
    if (!open) continue;
    const plan = planOf(block);
    sweep(true, plan, payments + block * blockBytes, block * blockBytes);
    for (let lane: usize = 0, at = block * SLOT; lane < SLOT; lane += 16, at += 16) {
      const aggregate = f64x2.sub(v128.load64_splat(plan), v128.load(scratch + lane));
      v128.store(earlierFall + at, v128.load(fall + at));
      v128.store(fall + at, f64x2.sub(v128.load(upper + at), aggregate));
      v128.store(upper + at, aggregate);
    }
  }
}

/** How many times its last fall a lane may still fall, if it goes on shrinking at the same rate. */
@inline function reachOf(at: usize, caution: f64, least: f64): v128 {
  const last = f64x2.pmax(v128.load(fall + at), f64x2.splat(0));
  const shrink = f64x2.pmax(f64x2.sub(v128.load(earlierFall + at), last), f64x2.mul(last, f64x2.splat(0.01)));
  const tail = f64x2.div(last, f64x2.pmax(shrink, f64x2.splat(f64.MIN_NORMAL_VALUE)));
  return f64x2.relaxed_madd(tail, f64x2.splat(caution), f64x2.splat(least));
}

/** Guesses payments just below the limit of the descent, in the blocks that the last one swept. Any guess is safe. */
export function extrapolate(payments: usize, caution: f64, least: f64): void {
  for (let block: usize = 0; block < blockCount; block++) {
    if (load<u32>(proven + 4 * block) == 2) continue;
    const plan = planOf(block);
    const end = <usize> load<u32>(plan, 8);
    const now = payments + block * blockBytes, before = guess + block * blockBytes;
    for (let lane: usize = 0; lane < SLOT; lane += 16) {
      v128.store(scratch + lane, reachOf(block * SLOT + lane, caution, least));
    }
    const c0 = v128.load(scratch), c1 = v128.load(scratch, 16), c2 = v128.load(scratch, 32);
    const c3 = v128.load(scratch, 48), c4 = v128.load(scratch, 64);
    for (let row = plan + HEADER; row < end; row = <usize> load<u32>(row, 48)) {
      const bank = <usize> load<u32>(row, 40);
      overshoot(now + bank, before + bank, c0);
      overshoot(now + bank + 16, before + bank + 16, c1);
      overshoot(now + bank + 32, before + bank + 32, c2);
      overshoot(now + bank + 48, before + bank + 48, c3);
      overshoot(now + bank + 64, before + bank + 64, c4);
    }
  }
}

@inline function overshoot(now: usize, before: usize, reach: v128): void {
  const payment = v128.load(now);
  const guessed = f64x2.relaxed_nmadd(reach, f64x2.sub(v128.load(before), payment), payment);
  v128.store(before, f64x2.relaxed_max(guessed, f64x2.splat(0)));
}

/**
 * Sweeps the guess once in each open block. If no payment of a lane falls, then q ≤ Φ(q) holds for the result, which
 * certifies it as a lower bound on the greatest clearing vector (Tarski). Returns how many blocks have a lane that fell.
 */
export function ascend(slack: f64, enough: f64): u32 {
  let unproven: u32 = 0;
  for (let block: usize = 0; block < blockCount; block++) {
    if (load<u32>(proven + 4 * block) == 2 || !isOpen(block, slack, enough)) continue;
    const plan = planOf(block);
    sweep(false, plan, guess + block * blockBytes, block * blockBytes);
    let anyFell = f64x2.splat(0);
    for (let lane: usize = 0, at = lower + block * SLOT; lane < SLOT; lane += 16, at += 16) {
      const fell = v128.load(scratch + lane, SLOT);
      const aggregate = f64x2.sub(v128.load64_splat(plan), v128.load(scratch + lane));
      v128.store(at, v128.bitselect(v128.load(at), f64x2.pmax(v128.load(at), aggregate), fell));
      anyFell = v128.or(anyFell, fell);
    }
    const failed = v128.any_true(anyFell);
    store<u32>(proven + 4 * block, failed ? 0 : 1);
    unproven += <u32> failed;
  }
  return unproven;
}

/** Whether a bank's payment is `amount` in every lane of the blocks from `first` up to `last`. */
@inline function isEverywhere(payments: usize, first: usize, last: usize, amount: f64): bool {
  let differs = f64x2.splat(0);
  for (let block = first; block < last && !v128.any_true(differs); block++) {
    for (let at = payments + block * blockBytes, end = at + SLOT; at < end; at += 16) {
      differs = v128.or(differs, f64x2.ne(v128.load(at), f64x2.splat(amount)));
    }
  }
  return !v128.any_true(differs);
}

/**
 * Writes at `target` the plan for some blocks that leaves out the banks whose payments are the same throughout a box
 * of allocations: those that pay nothing under `ceiling`, its upper bounds, and those that pay in full under the
 * proven guess at its lowest corner. `fixed` has room for one double in each bank's slot. Returns where the plan ends.
 */
export function narrow(full: usize, target: usize, first: usize, last: usize, ceiling: usize, fixed: usize): usize {
  let isProven = true;
  for (let block = first; block < last; block++) isProven = isProven && load<u32>(proven + 4 * block) == 1;
  const end = <usize> load<u32>(full, 8);
  let aggregate = load<f64>(full);
  for (let row = full + HEADER; row < end; row = <usize> load<u32>(row, 48)) {
    const bank = <usize> load<u32>(row, 40);
    const owed = load<f64>(row, 8);
    let payment: f64 = -1;
    if (isProven && isEverywhere(guess + bank, first, last, owed)) payment = owed;
    else if (isEverywhere(ceiling + bank, first, last, 0)) {
      payment = 0;
      aggregate -= owed * (quadratic ? owed : load<f64>(row, 24));
    }
    store<f64>(fixed + bank, payment);
  }

  let at = target + HEADER;
  let links: u32 = 0;
  for (let row = full + HEADER; row < end; row = <usize> load<u32>(row, 48)) {
    if (load<f64>(fixed + <usize> load<u32>(row, 40)) >= 0) continue;
    const copy = at;
    v128.store(copy, v128.load(row));
    v128.store(copy, v128.load(row, 16), 16);
    v128.store(copy, v128.load(row, 32), 32);
    at += ROW;
    let receipts = load<f64>(row);
    for (let link = row + ROW, next = <usize> load<u32>(row, 48); link < next; link += LINK) {
      // Without a branch: the link is always written, and kept only if its debtor's payment varies.
      const debtor = load<u32>(link, 8);
      const payment = load<f64>(fixed + <usize> debtor);
      store<f64>(at, load<f64>(link));
      store<u32>(at, debtor, 8);
      const varies = <u32> (payment < 0);
      at += varies * LINK;
      links += varies;
      receipts += load<f64>(link) * f64x2.extract_lane(f64x2.relaxed_max(f64x2.splat(payment), f64x2.splat(0)), 0);
    }
    store<f64>(copy, receipts);
    store<u32>(copy, <u32> at, 48);
  }
  store<f64>(target, aggregate);
  store<u32>(target, <u32> at, 8);
  store<u32>(target, links, 12);
  for (let block = first; block < last; block++) store<u32>(plans + 4 * block, <u32> target);
  return at;
}
