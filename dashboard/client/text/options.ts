// The readers' messages name an option as the API does. The page calls it by the label of its field.

const LABELS: Readonly<Record<string, string>> = {
  assumedLiabilities: "Missing interbank liabilities",
  decimalMark: "Decimal mark",
  encoding: "Encoding",
  groupBySize: "Group by size",
  matrixRows: "Rows of a matrix",
  sheet: "Sheet",
  values: "The numbers are",
};

export function optionLabel(option: string): string {
  const field = option.match(/^columns\.(\w+)$/)?.[1];
  if (field) return `Column of ${field.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}`;
  return Object.hasOwn(LABELS, option) ? LABELS[option] : option;
}

/** Puts labels for the options in a message, and leaves what it quotes from a file alone. */
export function withOptionLabels(message: string): string {
  const quotedOrOption = /("(?:[^"\\]|\\.)*")|\boption (\w+(?:\.\w+)?)/g;
  return message.replace(
    quotedOrOption,
    (_, quoted?: string, option?: string) => quoted ?? `“${optionLabel(option!)}”`,
  );
}
