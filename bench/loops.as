// What the kernel is measured against, in AssemblyScript: its sweep without SIMD, and its multiply-adds without a sweep.

/** The descent of kernel.as over one block, on the same plan and arrays, one lane to an instruction. */
export function scalarSweep(plan: usize, payments: usize, flows: usize, kept: usize, sums: usize, a: f64, b: f64): void {
  memory.fill(sums, 0, 80);
  for (let row = plan + 16, end = <usize> load<u32>(plan, 8); row < end; row = <usize> load<u32>(row, 48)) {
    let r0 = load<f64>(row);
    let r1 = r0, r2 = r0, r3 = r0, r4 = r0, r5 = r0, r6 = r0, r7 = r0, r8 = r0, r9 = r0;
    for (let link = row + 52, next = <usize> load<u32>(row, 48); link < next; link += 12) {
      const share = load<f64>(link);
      const debtor = payments + <usize> load<u32>(link, 8);
      r0 += share * load<f64>(debtor, 0);
      r1 += share * load<f64>(debtor, 8);
      r2 += share * load<f64>(debtor, 16);
      r3 += share * load<f64>(debtor, 24);
      r4 += share * load<f64>(debtor, 32);
      r5 += share * load<f64>(debtor, 40);
      r6 += share * load<f64>(debtor, 48);
      r7 += share * load<f64>(debtor, 56);
      r8 += share * load<f64>(debtor, 64);
      r9 += share * load<f64>(debtor, 72);
    }
    const bank = <usize> load<u32>(row, 40);
    pay(row, r0, flows + bank + 0, payments + bank + 0, kept + bank + 0, sums + 0, a, b);
    pay(row, r1, flows + bank + 8, payments + bank + 8, kept + bank + 8, sums + 8, a, b);
    pay(row, r2, flows + bank + 16, payments + bank + 16, kept + bank + 16, sums + 16, a, b);
    pay(row, r3, flows + bank + 24, payments + bank + 24, kept + bank + 24, sums + 24, a, b);
    pay(row, r4, flows + bank + 32, payments + bank + 32, kept + bank + 32, sums + 32, a, b);
    pay(row, r5, flows + bank + 40, payments + bank + 40, kept + bank + 40, sums + 40, a, b);
    pay(row, r6, flows + bank + 48, payments + bank + 48, kept + bank + 48, sums + 48, a, b);
    pay(row, r7, flows + bank + 56, payments + bank + 56, kept + bank + 56, sums + 56, a, b);
    pay(row, r8, flows + bank + 64, payments + bank + 64, kept + bank + 64, sums + 64, a, b);
    pay(row, r9, flows + bank + 72, payments + bank + 72, kept + bank + 72, sums + 72, a, b);
  }
}

@inline function pay(row: usize, receipts: f64, flow: usize, at: usize, kept: usize, sum: usize, a: f64, b: f64): void {
  const cash = load<f64>(flow), owed = load<f64>(row, 8);
  const recovered = (cash > 0 ? a * cash : cash) + b * receipts;
  const payment = cash + receipts >= load<f64>(row, 16) ? owed : recovered > 0 ? recovered : 0;
  store<f64>(kept, load<f64>(at));
  store<f64>(at, payment);
  store<f64>(sum, load<f64>(sum) + (owed - payment) * load<f64>(row, 24));
}

/** Twenty multiply-adds a round, from cached memory into ten independent vectors, so that none waits for another. */
export function bareLoop(rounds: u32): f64 {
  const share = v128.load64_splat(0);
  let r0 = f64x2.splat(0);
  let r1 = r0, r2 = r0, r3 = r0, r4 = r0, r5 = r0, r6 = r0, r7 = r0, r8 = r0, r9 = r0;
  for (let at: usize = 0; rounds > 0; rounds--, at = (at + 160) & 4095) {
    r0 = f64x2.relaxed_madd(share, v128.load(at, 0), r0);
    r1 = f64x2.relaxed_madd(share, v128.load(at, 16), r1);
    r2 = f64x2.relaxed_madd(share, v128.load(at, 32), r2);
    r3 = f64x2.relaxed_madd(share, v128.load(at, 48), r3);
    r4 = f64x2.relaxed_madd(share, v128.load(at, 64), r4);
    r5 = f64x2.relaxed_madd(share, v128.load(at, 80), r5);
    r6 = f64x2.relaxed_madd(share, v128.load(at, 96), r6);
    r7 = f64x2.relaxed_madd(share, v128.load(at, 112), r7);
    r8 = f64x2.relaxed_madd(share, v128.load(at, 128), r8);
    r9 = f64x2.relaxed_madd(share, v128.load(at, 144), r9);
  }
  const half = f64x2.add(f64x2.add(f64x2.add(r0, r1), f64x2.add(r2, r3)), r4);
  return f64x2.extract_lane(f64x2.add(f64x2.add(f64x2.add(r5, r6), f64x2.add(r7, r8)), f64x2.add(r9, half)), 0);
}
