// SVG by strings. Nothing uses an id or a style sheet, so that several figures can stand in one page.

type Attributes = Readonly<Record<string, string | number | undefined>>;

export const INK = "#1f2933";
export const MUTED = "#52606d";
export const FONT_SIZE = 13;

/** Also replaces the characters that XML cannot hold. */
export function escapeXml(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, " ")
    .replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

/** A coordinate to a tenth of a pixel. */
export function px(value: number): number {
  return Math.round(value * 10) / 10;
}

/** `children` is markup; attribute values are text. */
export function element(tag: string, attributes: Attributes, children = ""): string {
  const written = Object.entries(attributes).flatMap(([name, value]) =>
    value === undefined ? [] : ` ${name}="${typeof value === "number" ? px(value) : escapeXml(value)}"`
  );
  return `<${tag}${written.join("")}${children ? `>${children}</${tag}>` : "/>"}`;
}

export function text(x: number, y: number, content: string, attributes: Attributes = {}): string {
  return element("text", { x, y, ...attributes }, escapeXml(content));
}

/** A generous guess, as the reader's font is not known. */
export function textWidth(content: string, size = FONT_SIZE): number {
  const ems = (letter: string): number =>
    letter >= "\u2e80" || /[MW@%]/.test(letter) ? 1 : /[A-Zmw]/.test(letter) ? 0.75 : 0.54;
  return size * [...content].reduce((width, letter) => width + ems(letter), 0);
}

/** Shortens a text that would be wider than `width`. */
export function fit(content: string, width: number, size = FONT_SIZE): string {
  const letters = [...content];
  if (textWidth(content, size) <= width) return content;
  letters.length = Math.min(letters.length, Math.ceil(2 * width / size));
  while (letters.length > 1 && textWidth(`${letters.join("")}…`, size) > width) letters.pop();
  return `${letters.join("")}…`;
}

/** Breaks a text into lines at its spaces. */
export function wrap(content: string, width: number, size = FONT_SIZE): string[] {
  const lines: string[] = [];
  for (const word of content.trim().split(/\s+/)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && textWidth(longer, size) <= width) lines[lines.length - 1] = longer;
    else lines.push(fit(word, width, size));
  }
  return lines;
}
