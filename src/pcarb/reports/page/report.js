const alphabet = new Intl.Collator(undefined, { numeric: true });

function sortKey(cell) {
  if (cell.classList.contains("text")) return cell.textContent || null;
  const value = cell.dataset.value;
  return value === undefined ? null : Number(value);
}

function sortBy(header) {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = header.closest("table").tBodies[0];
  const rows = Array.from(body.rows, (row) => [sortKey(row.cells[header.cellIndex]), row]);
  rows.sort(([a], [b]) => {
    // Empty cells come last either way.
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "string" ? alphabet.compare(a, b) : (a > b) - (a < b));
  });
  for (const [, row] of rows) body.append(row);
}

for (const button of document.querySelectorAll("th button")) {
  button.addEventListener("click", () => sortBy(button.parentNode));
}

// A table's titles stick to the top of its own box, so they must be told where the menu covers that.
function keepTitlesInView() {
  const menu = document.querySelector("nav").getBoundingClientRect().bottom;
  const boxes = Array.from(document.querySelectorAll(".scroll"), (box) => [box, box.getBoundingClientRect().top]);
  for (const [box, top] of boxes) {
    const covered = menu - top < box.clientHeight ? Math.max(0, menu - top) : 0;
    box.querySelector("thead").style.setProperty("--covered", `${covered}px`);
  }
}

for (const type of ["scroll", "resize"]) addEventListener(type, keepTitlesInView, { passive: true });
