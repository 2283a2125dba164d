// The sheets of an xlsx workbook (ECMA-376). Errors, dates and formulas without a result become text, so that a
// reader refuses them where it needs an amount, rather than take them for zero or a serial number. That rules out
// read-excel-file, which returns an error cell as an empty one and pads a sheet to a full rectangle without limit.
import { SaxesParser } from "saxes";
import { type Cell, isBlank, type Row, type Table, Unreadable } from "./table.ts";
import { Archive, damagedWorkbook } from "./zip.ts";

type Attributes = Readonly<Record<string, string | undefined>>;

interface XmlHandlers {
  open?(tag: string, attributes: Attributes): void;
  /** `text` is what came after the latest opening tag. */
  close?(tag: string, text: string): void;
}

export interface Sheet extends Table {
  readonly hidden: boolean;
}

interface Shared {
  readonly strings: readonly string[];
  /** For each cell style, whether it shows a number as a date or a time. */
  readonly isDate: readonly boolean[];
}

const CHUNK_BYTES = 2 ** 16;
const MOST_COLUMNS = 16_384;

/** Parses a part, pausing after each chunk. */
function* walk(xml: Uint8Array, { open, close }: XmlHandlers): Generator<void> {
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  const parser = new SaxesParser({ position: false });
  const decoder = new TextDecoder(xml[0] === 0xff ? "utf-16le" : xml[0] === 0xfe ? "utf-16be" : "utf-8");
  let text = "";
  parser.on("error", () => {
    throw damagedWorkbook("a part is not well-formed XML");
  });
  parser.on("opentag", ({ name, attributes }) => {
    text = "";
    open?.(local(name), attributes as Attributes);
  });
  parser.on("text", (more) => void (text += more));
  parser.on("cdata", (more) => void (text += more));
  parser.on("closetag", ({ name }) => close?.(local(name), text));
  for (let at = 0; at < xml.length; at += CHUNK_BYTES) {
    parser.write(decoder.decode(xml.subarray(at, at + CHUNK_BYTES), { stream: true }));
    yield;
  }
  parser.close();
}

/** The attributes of each element with this tag, or of those inside the element `within`. */
function elements(xml: Uint8Array, tag: string, within?: string): Attributes[] {
  const found: Attributes[] = [];
  let inside = within === undefined;
  Array.from(walk(xml, {
    open: (name, attributes) => {
      if (name === within) inside = true;
      else if (inside && name === tag) found.push(attributes);
    },
    close: (name) => void (inside &&= name !== within),
  }));
  return found;
}

function unescaped(text: string): string {
  return text.replace(/_x([0-9a-f]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

/** Joins the runs of a formatted string, without its phonetic guides. */
class RichText {
  #runs: string[] = [];

  close(tag: string, text: string): void {
    if (tag === "t") this.#runs.push(text);
    else if (tag === "rPh") this.#runs.pop();
  }

  take(): string {
    return unescaped(this.#runs.splice(0).join(""));
  }
}

function sharedStrings(xml: Uint8Array): string[] {
  const strings: string[] = [];
  const rich = new RichText();
  Array.from(walk(xml, { close: (tag, text) => tag === "si" ? strings.push(rich.take()) : rich.close(tag, text) }));
  return strings;
}

function dateStyles(xml: Uint8Array): boolean[] {
  const codes = new Map(elements(xml, "numFmt", "numFmts").map((format) => [format.numFmtId, format.formatCode]));
  return elements(xml, "xf", "cellXfs").map(({ numFmtId }) => {
    const code = codes.get(numFmtId)?.replace(/"[^"]*"|\[[^\][]*\]|[\\_*].|general/gi, "");
    if (code !== undefined) return /[dmyhs]/i.test(code) && !/#|(?<![.0])0/.test(code);
    const id = Number(numFmtId);
    return (id >= 14 && id <= 22) || (id >= 45 && id <= 47);
  });
}

function cellOf({ t: type, s: style }: Attributes, value: string, shared: Shared): Cell {
  if (type === "s") {
    const text = shared.strings[Number(value)];
    if (text === undefined) throw damagedWorkbook("a cell's text is missing");
    return text;
  }
  if (type === "b") return value === "1" ? "TRUE" : "FALSE";
  const number = Number(value);
  if ((type ?? "n") !== "n" || !Number.isFinite(number)) return unescaped(value);
  if (!shared.isDate[Number(style ?? 0)]) return number;
  return new Date(Date.UTC(1899, 11, 30) + number * 86_400_000).toJSON()?.replace("T00:00:00.000Z", "") ?? "#DATE!";
}

/** The column of an address such as AB12, from 0. */
function columnOf(address: string): number {
  let column = 0;
  for (let at = 0; address.charCodeAt(at) > 64; at++) column = 26 * column + (address.charCodeAt(at) & 31);
  return column - 1;
}

class SheetScanner implements XmlHandlers {
  readonly rows: Row[] = [];
  /** Empty cells that the file leaves out but a row has to hold. */
  gaps = 0;
  readonly #rich = new RichText();
  #cells: Cell[] = [];
  #row = 0;
  #column = -1;
  #attributes: Attributes = {};
  #value = "";
  #formula: string | undefined;

  constructor(readonly shared: Shared) {}

  readonly open = (tag: string, attributes: Attributes): void => {
    if (tag === "row") {
      this.#row = Number(attributes.r) || this.#row + 1;
      [this.#cells, this.#column] = [[], -1];
    } else if (tag === "c") {
      const column = attributes.r ? columnOf(attributes.r) : this.#column + 1;
      if (column <= this.#column || column >= MOST_COLUMNS) throw damagedWorkbook("a cell is out of place");
      [this.#column, this.#attributes, this.#value, this.#formula] = [column, attributes, "", undefined];
    }
  };

  readonly close = (tag: string, text: string): void => {
    if (tag === "v") this.#value = text.trim() && text;
    else if (tag === "f") this.#formula = text;
    else if (tag === "c") this.#addCell();
    else if (tag !== "row") this.#rich.close(tag, text);
    else if (this.#cells.length) this.rows.push({ number: this.#row, cells: this.#cells });
  };

  #addCell(): void {
    const type = this.#attributes.t;
    let cell: Cell = this.#rich.take();
    if (this.#value !== "") cell = cellOf(this.#attributes, this.#value, this.shared);
    else if (this.#formula !== undefined && type !== "str") cell = `#UNCALCULATED! =${this.#formula}`;
    if (isBlank(cell)) return;
    this.gaps += this.#column - this.#cells.length;
    while (this.#cells.length < this.#column) this.#cells.push("");
    this.#cells.push(cell);
  }
}

function* sheetRows(archive: Archive, xml: Uint8Array, shared: Shared): Generator<Row> {
  const scanner = new SheetScanner(shared);
  for (const _ of walk(xml, scanner)) {
    archive.checkRoom(scanner.gaps);
    yield* scanner.rows.splice(0);
  }
}

/** The worksheets in their order. Each is unpacked when it is first read, within `mostBytes` for all. */
export function workbookSheets(bytes: Uint8Array, mostBytes: number): Sheet[] {
  const archive = new Archive(bytes, mostBytes);
  if (!archive.has("xl/workbook.xml")) {
    throw new Unreadable("it is a zip archive but not an xlsx workbook; unpack it, or save it as xlsx or CSV");
  }
  const parts = elements(archive.unpack("xl/_rels/workbook.xml.rels"), "Relationship").map((part) => ({
    id: part.Id,
    type: part.Type?.split("/").at(-1),
    path: part.Target?.startsWith("/") ? part.Target.slice(1) : `xl/${part.Target}`,
  }));
  const read = <Item>(type: string, parse: (xml: Uint8Array) => Item[]): Item[] => {
    const part = parts.find((part) => part.type === type);
    return part ? parse(archive.unpack(part.path)) : [];
  };
  const shared = { strings: read("sharedStrings", sharedStrings), isDate: read("styles", dateStyles) };
  const paths = new Map(parts.filter(({ type }) => type === "worksheet").map(({ id, path }) => [id, path]));
  return elements(archive.unpack("xl/workbook.xml"), "sheet").flatMap((sheet): Sheet[] => {
    const path = paths.get(Object.entries(sheet).find(([key]) => key.endsWith(":id"))?.[1]);
    let xml: Uint8Array | undefined;
    return path === undefined ? [] : [{
      kind: "sheet",
      name: unescaped(sheet.name ?? ""),
      hidden: /hidden/i.test(sheet.state ?? ""),
      rows: () => sheetRows(archive, xml ??= archive.unpack(path), shared),
    }];
  });
}
