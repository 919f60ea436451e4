const contents = document.querySelector("nav details");
const wide = matchMedia("(min-width: 70rem)");
contents.open = wide.matches;
contents.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  const fold = link && document.getElementById(link.hash.slice(1)).closest("details");
  if (fold) fold.open = true;
  if (link && !wide.matches) contents.open = false;
});

const tidy = (text) => text.replace(/\s+/g, " ").trim().toLowerCase();
// The numbers that a cell starts with: one, or both of "mean / CoV".
const numbersIn = (text) => (text.replace(/−/g, "-").replace(/,/g, "").match(/^[[<\s]*([-+]?[\d.]+(?:e[-+]?\d+)?)(?: \/ ([\d.]+))?/) ?? []).slice(1).filter(Boolean).map(Number);

function sortBy(header, column, body) {
  const text = (row) => tidy(row.cells[column].textContent);
  const rows = [...body.rows];
  const filled = rows.filter((row) => !/^–?$/.test(text(row)));
  const isNumeric = filled.filter((row) => numbersIn(text(row)).length).length > filled.length / 2;
  const hasTwo = rows.some((row) => numbersIn(text(row)).length > 1);
  // Each click takes the next order: up and down, and then the same by the second number.
  const order = header.ariaSort ? (Number(header.dataset.order) + 1) % (hasTwo ? 4 : 2) : 0;
  const sign = order % 2 ? -1 : 1;
  for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
  header.ariaSort = sign > 0 ? "ascending" : "descending";
  Object.assign(header.dataset, { order, sorted: (order > 1 ? words.cov : "") + (sign > 0 ? "▲" : "▼") });
  const value = (row) => numbersIn(text(row))[order >> 1] ?? NaN;
  const byNumber = (a, b) => isNaN(value(a)) - isNaN(value(b)) || sign * (value(a) - value(b));
  const byText = (a, b) => sign * text(a).localeCompare(text(b), "en", { numeric: true });
  body.append(...rows.sort(isNumeric ? byNumber : byText));
}

// A phrase that some cell holds is looked for whole. Else a row must have each of the words.
function filterBy(query, body) {
  const cells = (row) => [...row.cells].map((cell) => tidy(cell.textContent));
  const hasPhrase = (row) => cells(row).some((text) => text.includes(query));
  const hasWords = (row) => query.split(" ").every((word) => cells(row).join(" ").includes(word));
  const isWanted = /[<>≤≥=]/.test(query) || [...body.rows].some(hasPhrase) ? hasPhrase : hasWords;
  for (const row of body.rows) row.hidden = !isWanted(row);
}

for (const table of document.querySelectorAll("table")) {
  const body = table.tBodies[0];
  [...table.tHead.rows[0].cells].forEach((header, column) => {
    header.addEventListener("click", () => sortBy(header, column, body));
    header.addEventListener("keydown", (event) => event.key === "Enter" && header.click());
  });
  if (body.rows.length > 5) {
    const filter = Object.assign(document.createElement("input"), { type: "search", placeholder: words.filter, ariaLabel: words.filter });
    filter.addEventListener("input", () => filterBy(tidy(filter.value), body));
    table.parentElement.before(filter);
  }
}
