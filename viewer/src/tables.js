import { find, findAll } from "./dom.js";

const collator = new Intl.Collator(undefined, { numeric: true });

/**
 * Makes the table in `panel` sort by its headings and filter by the controls above it.
 * @param {HTMLElement} panel
 */
export function enhanceTable(panel) {
  const table = find(panel, "table", HTMLTableElement);
  const search = find(panel, "input[type=search]", HTMLInputElement);
  const verdict = find(panel, "select", HTMLSelectElement);
  const shown = find(panel, "output", HTMLOutputElement);
  // Each row is a <tbody>, so that its notes move and hide with it.
  const rows = [...table.tBodies];

  const filter = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    for (const row of rows) {
      const text = `${row.dataset.code} ${row.textContent}`.toLowerCase();
      const isWanted = verdict.value === "" || row.dataset.verdict === verdict.value;
      row.hidden = !isWanted || !words.every((word) => text.includes(word));
    }
    shown.value = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
  };
  search.addEventListener("input", filter);
  verdict.addEventListener("change", filter);
  filter();

  const headings = findAll(table, "th", HTMLTableCellElement);
  headings.forEach((heading, column) => {
    heading.addEventListener("click", () => {
      const ascending = heading.ariaSort !== "ascending";
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = ascending ? "ascending" : "descending";
      table.append(...sorted(rows, column, ascending ? 1 : -1));
    });
  });
}

/**
 * The rows by one column: numbers by value, text by the reader's alphabet, empty cells last.
 * @param {HTMLTableSectionElement[]} rows
 * @param {number} column
 * @param {1 | -1} direction
 * @returns {HTMLTableSectionElement[]}
 */
function sorted(rows, column, direction) {
  const keyed = rows.map((row) => {
    const cell = row.rows[0].cells[column];
    return { row, value: Number(cell.dataset.value ?? NaN), text: cell.textContent.trim() };
  });
  const rank = (/** @type {typeof keyed[number]} */ key) =>
    Number.isNaN(key.value) ? (key.text === "" ? 2 : 1) : 0;
  keyed.sort(
    (a, b) =>
      rank(a) - rank(b) ||
      direction * (rank(a) === 0 ? a.value - b.value : collator.compare(a.text, b.text)),
  );
  return keyed.map((key) => key.row);
}
