// Numbers for people. They have no thousands separators, so that they can be pasted into a flag.

const DIGITS = 6;

/** Whole digits are kept up to the size at which JavaScript turns to an exponent. */
function digitsFor(value: number, digits: number): number {
  const whole = Math.floor(Math.log10(Math.abs(value))) + 1;
  return whole > digits && whole <= 15 ? whole : digits;
}

export function rounded(value: number, digits: number = DIGITS): string {
  return String(Number(value.toPrecision(digitsFor(value, digits))));
}

/** Never below the value. More capital is always acceptable, so this is how an acceptable allocation is shown. */
export function roundedUp(value: number): string {
  const digits = digitsFor(value, DIGITS);
  const nearest = Number(value.toPrecision(digits));
  if (nearest >= value) return String(nearest);
  const exponent = Number(value.toExponential().split("e")[1]);
  return String(Number((nearest + 10 ** (exponent - digits + 1)).toPrecision(digits)));
}

/** Never above the value, so a lower bound stays one. */
export function roundedDown(value: number): string {
  return String(-Number(roundedUp(-value)));
}

export function percent(share: number): string {
  const text = rounded(100 * share, 4);
  return text === "100" && share < 1 - 1e-12 ? ">99.99%" : `${text}%`;
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${rounded(1000 * seconds, 2)} ms` : `${rounded(seconds, 3)} s`;
}

export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
