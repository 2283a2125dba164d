// Numbers as they are shown. Capital may be a ratio such as 0.03 or an amount such as 1e9, and of either sign.

const formats = new Map<string, Intl.NumberFormat>();

function format(value: number, options: Intl.NumberFormatOptions): string {
  const key = JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.NumberFormat("en-US", { signDisplay: "negative", ...options }));
  return formats.get(key)!.format(value).replaceAll("-", "−");
}

function notationFor(size: number): Intl.NumberFormatOptions["notation"] {
  if (size >= 1e15 || (size > 0 && size < 1e-5)) return "scientific";
  return size >= 1e6 ? "compact" : "standard";
}

/** To a few significant digits, but whole numbers below a million in full. */
export function formatAmount(value: number, digits = 4): string {
  const size = Math.abs(value);
  const notation = notationFor(size);
  const whole = notation === "standard" && size >= 1 ? Math.floor(Math.log10(size)) + 1 : 0;
  return format(value, { notation, maximumSignificantDigits: Math.max(digits, whole) });
}

/** With every digit that a rounded number, such as a tick or a chosen allocation, has. */
export function formatExact(value: number): string {
  return formatAmount(value, 12);
}

/** As it could be typed. A long run of zeros, which is hard to count and overflows a field, becomes an exponent. */
export function formatTyped(value: number): string {
  const [plain, short] = [String(value), value.toExponential().replace("e+", "e")];
  return Math.abs(value) >= 1e6 && short.length < plain.length ? short : plain;
}

export function formatPercent(share: number, digits = 3): string {
  return format(share, { style: "percent", maximumSignificantDigits: digits });
}

export function formatCount(count: number, noun: string): string {
  return `${format(count, {})} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 1) return `${Math.max(1, Math.round(seconds * 1000))} ms`;
  return seconds < 120 ? `${formatAmount(seconds, 2)} s` : `${formatAmount(seconds / 60, 2)} min`;
}

/** The greatest power of ten that is at most `size`. */
export function unitBelow(size: number): number {
  return Number(`1e${Math.floor(Math.log10(size))}`);
}

export function roundTo(value: number, unit: number): number {
  return Number((Math.round(value / unit) * unit).toPrecision(15)) + 0;
}

/** An acceptable allocation is rounded up, so that the numbers shown are acceptable too. */
export function roundUpTo(value: number, unit: number): number {
  const nearest = roundTo(value, unit);
  return nearest >= value ? nearest : Math.max(value, roundTo(nearest + unit, unit));
}

/** Numbers separated by commas, semicolons or spaces, or null if one of them is not a plain decimal number. */
export function parseList(text: string): number[] | null {
  // A comma between two digits may be a decimal mark, unless the list already uses points.
  if (/\d,\d/.test(text) && !text.includes(".")) return null;
  const words = text.split(/[\s,;]+/).filter((word) => word !== "");
  const valid = words.length > 0 && words.every((word) => /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(word));
  return valid ? words.map(Number) : null;
}
