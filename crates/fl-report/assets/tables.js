// Sorts the tables, leads from a row to the map, and opens every list for printing.
// It listens on the document, since the live page replaces the tables.

const map = document.getElementById("map");

/** @type {(cell: HTMLElement) => number} The first figure in a cell, or NaN. */
function figureIn({ textContent }) {
  if (textContent.includes("no change")) return 0;
  return parseFloat(textContent.replaceAll(",", "").replaceAll("−", "-").replace("at best", ""));
}

/** @param {HTMLTableCellElement} heading A second click turns the order round. */
function sortBy(heading) {
  const [body] = heading.closest("table").tBodies;
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const cell of heading.parentElement.cells) cell.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const byName = new Intl.Collator(undefined, { numeric: true }).compare;
  const rows = [...body.rows].map((row) => ({ row, name: row.cells[0].textContent, figure: figureIn(row.cells[heading.cellIndex]) }));
  // Cells with no figure come last either way.
  const byFigure = (a, b) => Number.isNaN(a.figure) - Number.isNaN(b.figure) || sign * (a.figure - b.figure) || 0;
  rows.sort(heading.cellIndex ? byFigure : (a, b) => sign * byName(a.name, b.name));
  body.append(...rows.map(({ row }) => row));
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-sort]")) return sortBy(target.closest("th"));
  const { site, find } = target.closest("tr[data-site], [data-find]")?.dataset ?? {};
  // A drag that selects text is no request to leave it.
  if ((site ?? find) === undefined || String(getSelection())) return;
  map?.dispatchEvent(new CustomEvent("locate", { detail: site ? { site: Number(site) } : { name: find } }));
});

addEventListener("beforeprint", () => {
  const shut = document.querySelectorAll("section:not(.panel) > details:not([open])");
  for (const list of shut) list.open = true;
  addEventListener("afterprint", () => shut.forEach((list) => (list.open = false)), { once: true });
});
