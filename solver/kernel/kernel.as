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

// Each block's record: its plan, what its guess holds, and its descents since the last start or leap; then for each
// lane the last fall of the aggregate, how many such falls seem to remain, and the leap that is due. While the block
// holds a guess, no leap is due, and that slot marks the lanes in which the last ascent lowered a payment.
const PLAN: usize = 0;
const STAGE: usize = 4;
const RUN: usize = 8;
const FALL: usize = 16;
const REACH: usize = FALL + SLOT;
const LEAP: usize = REACH + SLOT;
const FELL: usize = LEAP;
const BLOCK: usize = LEAP + SLOT;

// The scratch slots of one sweep: the unpaid aggregate, what its kind watches, and an ascent's two adjustments.
const WATCHED: usize = SLOT;
const KICK: usize = 2 * SLOT;
const HOLD: usize = 3 * SLOT;

// What a block's guess holds: nothing, the payments before its last descent, a guess, or a guess proven in every lane.
const EMPTY: u32 = 0;
const PREVIOUS: u32 = 1;
const GUESSED: u32 = 2;
const PROVEN: u32 = 3;

// The kinds of sweep.
const DESCEND: i32 = 0;
const MEASURE: i32 = 1;
const ASCEND: i32 = 2;

// These steer the search for bounds. No value of theirs can make a bound wrong.
/** Descents before the falls have a steady shape. */
const STEADY_RUN: u32 = 4;
/** A guessed payment that falls is lowered by this share of its fall again, so that the next ascent finds it rising. */
const OVERSHOOT: f64 = 0.5;
/** While a lane's guess is unproven, rising payments hold back this share of their rise as room for the next ascent. */
const HELD_BACK: f64 = 0.7;

let alpha: f64 = 1;
let beta: f64 = 1;
let quadratic: bool = false;
let blockCount: usize = 0;
let blockBytes: usize = 0;

let capital: usize = 0;
let blocks: usize = 0;
let cashFlows: usize = 0;
let guess: usize = 0;
/** One double for each lane: proven bounds on its aggregate, and the best estimate of it. */
let upper: usize = 0;
let lower: usize = 0;
let estimate: usize = 0;
let scratch: usize = 0;

export function setModel(a: f64, b: f64, isQuadratic: bool, count: usize, banks: usize): void {
  alpha = a;
  beta = b;
  quadratic = isQuadratic;
  blockCount = count;
  blockBytes = banks * SLOT;
}

export function setArrays(capitalAt: usize, blocksAt: usize, cashFlowsAt: usize, guessAt: usize): void {
  capital = capitalAt;
  blocks = blocksAt;
  cashFlows = cashFlowsAt;
  guess = guessAt;
  memory.fill(blocks, 0, blockCount * BLOCK);
}

export function setLanes(upperAt: usize, lowerAt: usize, estimateAt: usize, scratchAt: usize): void {
  upper = upperAt;
  lower = lowerAt;
  estimate = estimateAt;
  scratch = scratchAt;
}

export function usePlan(plan: usize): void {
  for (let block: usize = 0; block < blockCount; block++) store<u32>(blocks + block * BLOCK, <u32> plan, PLAN);
}

/** Forgets the last allocation's sweeps. Their rates are kept, as a first estimate for the next. */
export function restart(): void {
  for (let block: usize = 0; block < blockCount; block++) store<u64>(blocks + block * BLOCK, EMPTY, STAGE);
  memory.copy(estimate, upper, blockCount * SLOT);
}

/** The clearing rule for two lanes of one bank. */
@inline function rule(flow: v128, extra: v128, receipts: v128, owed: v128, bar: v128, a: v128, b: v128): v128 {
  const cash = f64x2.add(flow, extra);
  const recovered = f64x2.relaxed_madd(b, receipts, f64x2.relaxed_min(cash, f64x2.mul(a, cash)));
  const solvent = f64x2.ge(f64x2.add(cash, receipts), bar);
  return i64x2.relaxed_laneselect(owed, f64x2.relaxed_max(recovered, f64x2.splat(0)), solvent);
}

/**
 * The inverse of the longest leap that one payment allows, in multiples of its last fall. While no bank fails or stops
 * paying, the sweep is linear, so if every fall is at least ρ times the one before, all later ones are too, and at
 * least ρ / (1 − ρ) falls remain (Collatz and Wielandt). A later failure only lowers payments further.
 */
@inline function restraint(earlier: v128, old: v128, payment: v128, owed: v128): v128 {
  const before = f64x2.sub(earlier, old);
  const now = f64x2.abs(f64x2.sub(old, payment));
  const rounding = f64x2.pmin(f64x2.mul(owed, f64x2.splat(4e-15)), f64x2.mul(f64x2.abs(before), f64x2.splat(64)));
  const rises = f64x2.lt(f64x2.pmin(before, f64x2.sub(old, payment)), f64x2.mul(owed, f64x2.splat(-4e-15)));
  const fails = v128.or(rises, v128.and(f64x2.eq(old, owed), f64x2.lt(payment, owed)));
  // Zero divided by zero loses every comparison, so a payment that stands still restrains nothing.
  let most = v128.and(fails, f64x2.splat(Infinity));
  most = f64x2.pmax(most, f64x2.div(f64x2.add(f64x2.sub(before, f64x2.sub(old, payment)), rounding), now));
  return f64x2.pmax(most, f64x2.div(now, payment));
}

/** What an ascent stores in place of `old`. Unless the payment fell, it lies between the two, as the proof needs. */
@inline function nextGuess(payment: v128, old: v128, owed: v128, sums: usize): v128 {
  const change = f64x2.sub(payment, old);
  const overshot = f64x2.relaxed_madd(change, f64x2.splat(OVERSHOOT), payment);
  const lowered = f64x2.relaxed_max(f64x2.relaxed_nmadd(v128.load(sums, KICK), owed, overshot), f64x2.splat(0));
  const raised = f64x2.relaxed_nmadd(change, v128.load(sums, HOLD), payment);
  return i64x2.relaxed_laneselect(lowered, raised, f64x2.lt(payment, old));
}

/** Stores two lanes of a payment. A descent keeps the old one at `kept`, and an ascent notes whether it fell. */
@inline function book(kind: i32, payment: v128, at: usize, kept: usize, sums: usize, owed: v128, weight: v128): void {
  const old = v128.load(at);
  const watched = v128.load(sums, WATCHED);
  if (kind == ASCEND) {
    v128.store(at, nextGuess(payment, old, owed, sums));
    v128.store(sums, v128.or(watched, f64x2.lt(payment, old)), WATCHED);
  } else {
    v128.store(at, payment);
    if (kind == MEASURE) v128.store(sums, f64x2.pmax(watched, restraint(v128.load(kept), old, payment, owed)), WATCHED);
    v128.store(kept, old);
  }
  const unpaid = f64x2.sub(owed, payment);
  v128.store(sums, f64x2.relaxed_madd(unpaid, quadratic ? unpaid : weight, v128.load(sums)));
}

const SMALL_BLOCK: usize = 32768;
/** Exported only so that no compiler drops the loads. */
export let prefetched: u64 = 0;

/** Links read a block at random, and would wait for each cache line. Read in order first, it arrives far sooner. */
function prefetch(block: usize): void {
  let bits: u64 = 0;
  for (let at = block, end = block + blockBytes; at < end; at += 64) bits ^= load<u64>(at);
  prefetched = bits;
}

/** One Gauss-Seidel sweep over one block. */
@inline function sweep(kind: i32, plan: usize, payments: usize, offset: usize): void {
  const sums = scratch;
  const flows = cashFlows + offset;
  const kept = guess + offset;
  const a = f64x2.splat(alpha);
  const b = f64x2.splat(beta);
  for (let lane: usize = 0; lane < 2 * SLOT; lane += 16) v128.store(sums + lane, f64x2.splat(0));
  if (blockBytes > SMALL_BLOCK) prefetch(payments);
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
    book(kind, rule(v128.load(x), extra, r0, owed, bar, a, b), at, old, sums, owed, weight);
    book(kind, rule(v128.load(x, 16), extra, r1, owed, bar, a, b), at + 16, old + 16, sums + 16, owed, weight);
    book(kind, rule(v128.load(x, 32), extra, r2, owed, bar, a, b), at + 32, old + 32, sums + 32, owed, weight);
    book(kind, rule(v128.load(x, 48), extra, r3, owed, bar, a, b), at + 48, old + 48, sums + 48, owed, weight);
    book(kind, rule(v128.load(x, 64), extra, r4, owed, bar, a, b), at + 64, old + 64, sums + 64, owed, weight);
    row = next;
  }
}

@inline function continueLanes(target: usize, now: usize, before: usize, reach: v128): void {
  const payment = v128.load(now);
  const further = f64x2.relaxed_nmadd(reach, f64x2.sub(v128.load(before), payment), payment);
  v128.store(target, f64x2.relaxed_max(further, f64x2.splat(0)));
}

/** Writes to `target` a block's payments less their last fall times each lane's number at `reach`. */
function continueFall(plan: usize, target: usize, now: usize, before: usize, reach: usize): void {
  const c0 = v128.load(reach), c1 = v128.load(reach, 16), c2 = v128.load(reach, 32);
  const c3 = v128.load(reach, 48), c4 = v128.load(reach, 64);
  for (let row = plan + HEADER, end = <usize> load<u32>(plan, 8); row < end; row = <usize> load<u32>(row, 48)) {
    const bank = <usize> load<u32>(row, 40);
    continueLanes(target + bank, now + bank, before + bank, c0);
    continueLanes(target + bank + 16, now + bank + 16, before + bank + 16, c1);
    continueLanes(target + bank + 32, now + bank + 32, before + bank + 32, c2);
    continueLanes(target + bank + 48, now + bank + 48, before + bank + 48, c3);
    continueLanes(target + bank + 64, now + bank + 64, before + bank + 64, c4);
  }
}

@inline function sumOf(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** The mean over a block of `upper` less `other`, where lanes whose `other` is at least `enough` count as zero. */
@inline function meanGap(block: usize, other: usize, enough: f64): f64 {
  let total = f64x2.splat(0);
  for (let lane = block * SLOT; lane < (block + 1) * SLOT; lane += 16) {
    const below = v128.load(other + lane);
    total = f64x2.add(total, v128.and(f64x2.sub(v128.load(upper + lane), below), f64x2.lt(below, f64x2.splat(enough))));
  }
  return sumOf(total) / 10;
}

function descendBlock(block: usize, payments: usize): void {
  const record = blocks + block * BLOCK;
  const plan = <usize> load<u32>(record, PLAN);
  const offset = block * blockBytes;
  let run = load<u32>(record, STAGE) == PREVIOUS ? load<u32>(record, RUN) : 0;
  let leaps = f64x2.splat(0), falls = f64x2.splat(0), tails = f64x2.splat(0);
  for (let lane = record; lane < record + SLOT; lane += 16) {
    leaps = v128.or(leaps, v128.load(lane, LEAP));
    falls = f64x2.add(falls, v128.load(lane, FALL));
    tails = f64x2.relaxed_madd(v128.load(lane, FALL), v128.load(lane, REACH), tails);
  }
  if (run > 0 && v128.any_true(leaps)) {
    continueFall(plan, payments + offset, payments + offset, guess + offset, record + LEAP);
    run = 0;
  }
  // Measuring slows a sweep, so it waits until the falls have a steady shape and promise a long tail.
  const measures = run >= STEADY_RUN && sumOf(tails) > sumOf(falls);
  if (measures) sweep(MEASURE, plan, payments + offset, offset);
  else sweep(DESCEND, plan, payments + offset, offset);

  const zero = f64x2.splat(0);
  for (let lane: usize = 0, at = block * SLOT; lane < SLOT; lane += 16, at += 16) {
    const aggregate = f64x2.sub(v128.load64_splat(plan), v128.load(scratch + lane));
    const fall = f64x2.pmax(zero, f64x2.sub(v128.load(upper + at), aggregate));
    if (run > 0) {
      // A fall that did not shrink holds a new failure, and says nothing about the rate.
      const shrink = f64x2.sub(v128.load(record + lane, FALL), fall);
      const reach = f64x2.pmin(f64x2.splat(100), f64x2.div(fall, shrink));
      v128.store(record + lane, v128.bitselect(reach, v128.load(record + lane, REACH), f64x2.gt(shrink, zero)), REACH);
    }
    const longest = f64x2.pmin(f64x2.splat(1e6), f64x2.div(f64x2.splat(1), v128.load(scratch + lane, WATCHED)));
    const leap = measures ? longest : zero;
    const bound = f64x2.relaxed_nmadd(leap, fall, aggregate);
    const likely = f64x2.relaxed_nmadd(f64x2.pmax(leap, v128.load(record + lane, REACH)), fall, aggregate);
    v128.store(record + lane, fall, FALL);
    v128.store(record + lane, leap, LEAP);
    v128.store(upper + at, bound);
    v128.store(estimate + at, f64x2.pmax(likely, v128.load(lower + at)));
  }
  store<u32>(record, PREVIOUS, STAGE);
  store<u32>(record, run + 1, RUN);
}

/**
 * Sweeps upper bounds on the payments, which stay upper bounds because the rule is monotone. It leaves the blocks whose
 * bounds are within `slack`, and those that seem within `settled` of their limit. Lanes from `enough` up do not count.
 */
export function descend(payments: usize, slack: f64, settled: f64, enough: f64): u32 {
  let swept: u32 = 0;
  for (let block: usize = 0; block < blockCount; block++) {
    if (meanGap(block, lower, enough) <= slack) continue;
    if (load<u32>(blocks + block * BLOCK, STAGE) == PREVIOUS && meanGap(block, estimate, enough) < settled) continue;
    descendBlock(block, payments);
    swept++;
  }
  return swept;
}

/** Guesses payments just below the limit of each block's descent; more caution guesses lower. Any guess is safe. */
export function extrapolate(payments: usize, caution: f64, least: f64, slack: f64, enough: f64): void {
  for (let block: usize = 0; block < blockCount; block++) {
    const record = blocks + block * BLOCK;
    if (load<u32>(record, STAGE) != PREVIOUS || meanGap(block, lower, enough) <= slack) continue;
    const plan = <usize> load<u32>(record, PLAN), offset = block * blockBytes;
    let leaps = f64x2.splat(0);
    for (let lane: usize = 0; lane < SLOT; lane += 16) {
      const leap = v128.load(record + lane, LEAP);
      const likely = f64x2.pmax(v128.load(record + lane, REACH), leap);
      const reach = f64x2.relaxed_madd(likely, f64x2.splat(caution), f64x2.splat(least));
      v128.store(scratch + lane, f64x2.div(f64x2.sub(reach, leap), f64x2.add(leap, f64x2.splat(1))));
      leaps = v128.or(leaps, leap);
    }
    if (v128.any_true(leaps)) continueFall(plan, payments + offset, payments + offset, guess + offset, record + LEAP);
    continueFall(plan, guess + offset, payments + offset, guess + offset, scratch);
    memory.fill(record + LEAP, 0, SLOT);
    store<u32>(record, GUESSED, STAGE);
  }
}

/**
 * Sweeps the guesses. If no payment of a lane falls, then q ≤ Φ(q) holds for the result, which certifies it as a lower
 * bound on the greatest clearing vector (Tarski). Answers the number of blocks that have a lane in which one fell.
 */
export function ascend(includeProven: bool, slack: f64, enough: f64): u32 {
  let unproven: u32 = 0;
  for (let block: usize = 0; block < blockCount; block++) {
    const record = blocks + block * BLOCK;
    const stage = load<u32>(record, STAGE);
    if (stage < GUESSED || stage == PROVEN && !includeProven || meanGap(block, lower, enough) <= slack) continue;
    const plan = <usize> load<u32>(record, PLAN);
    for (let lane: usize = 0; lane < SLOT; lane += 16) {
      v128.store(scratch + lane, f64x2.div(v128.load(record + lane, FALL), v128.load64_splat(plan)), KICK);
      v128.store(scratch + lane, v128.and(f64x2.splat(HELD_BACK), v128.load(record + lane, FELL)), HOLD);
    }
    sweep(ASCEND, plan, guess + block * blockBytes, block * blockBytes);
    let anyFell = f64x2.splat(0);
    for (let lane: usize = 0, at = block * SLOT; lane < SLOT; lane += 16, at += 16) {
      const fell = v128.load(scratch + lane, WATCHED);
      const best = f64x2.pmax(v128.load(lower + at), f64x2.sub(v128.load64_splat(plan), v128.load(scratch + lane)));
      v128.store(lower + at, v128.bitselect(v128.load(lower + at), best, fell));
      v128.store(estimate + at, best);
      v128.store(record + lane, fell, FELL);
      anyFell = v128.or(anyFell, fell);
    }
    const failed = v128.any_true(anyFell);
    store<u32>(record, failed ? GUESSED : PROVEN, STAGE);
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
  for (let block = first; block < last; block++) {
    if (load<u32>(blocks + block * BLOCK, STAGE) != PROVEN) isProven = false;
  }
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
      receipts += load<f64>(link) * f64x2.extract_lane(f64x2.relaxed_max(f64x2.splat(payment), f64x2.splat(0)), 0);
    }
    store<f64>(copy, receipts);
    store<u32>(copy, <u32> at, 48);
  }
  store<f64>(target, aggregate);
  store<u32>(target, <u32> at, 8);
  for (let block = first; block < last; block++) store<u32>(blocks + block * BLOCK, <u32> target, PLAN);
  return at;
}
