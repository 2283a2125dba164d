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

const CHOICES = /\b(?:DEBTORS|CREDITORS|POINT|COMMA|CASH_FLOWS|LOSS_RATES|(?:EQUAL|PROPORTIONAL)_TO_\w+)\b/;
const QUOTED = /"(?:[^"\\]|\\.)*"/;
const TERMS = new RegExp(`(${QUOTED.source})|\\boption (\\w+(?:\\.\\w+)?)|${CHOICES.source}`, "g");

/** Puts the form's words for the options and their choices in a message, and leaves what it quotes from a file alone. */
export function withOptionLabels(message: string): string {
  return message.replace(
    TERMS,
    (term, quoted?: string, option?: string) =>
      quoted ?? `“${option ? optionLabel(option) : term[0] + term.slice(1).toLowerCase().replaceAll("_", " ")}”`,
  );
}
