// Puts a grid of cells in the place of the text box of readings, and fills that box when it is sent.
"use strict";

for (const entry of document.querySelectorAll("[data-entry]")) {
  const box = entry.closest("form").elements.cells;
  const body = entry.querySelector("tbody");
  const widens = entry.querySelector("[data-add-column]");
  const inputAt = (row, column) => body.rows[row]?.cells[column]?.querySelector("input");
  const placeOf = (input) => [input.closest("tr").sectionRowIndex, input.parentNode.cellIndex];

  const addRow = () => body.append(emptied(body.lastElementChild));
  const addColumn = () => {
    for (const row of body.rows) row.append(emptied(row.lastElementChild));
  };
  const writeBox = () => {
    const texts = (row) => [...row.querySelectorAll("input")].map((input) => input.value);
    box.value = [...body.rows].map((row) => texts(row).join("\t")).join("\n");
  };

  entry.querySelector("[data-add-row]").addEventListener("click", () => {
    addRow();
    inputAt(body.rows.length - 1, 0).focus();
  });
  widens?.addEventListener("click", () => {
    addColumn();
    inputAt(0, body.rows[0].cells.length - 1).focus();
  });

  // Enter goes down, and from the foot of a column of potentials to the top of the next.
  body.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    const [row, column] = placeOf(event.target);
    const atTheFoot = row === body.rows.length - 1;
    if (atTheFoot && !widens) addRow();
    const next = atTheFoot && widens ? inputAt(1, column + 1) : inputAt(row + 1, column);
    next?.focus();
    next?.select();
  });

  body.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const lines = text.split(/\r?\n/).map((line) => line.split("\t"));
    const [top, left] = placeOf(event.target);
    const width = left + Math.max(...lines.map((cells) => cells.length));
    if (!widens && width > body.rows[0].cells.length) return alert(entry.dataset.tooWide);
    while (body.rows[0].cells.length < width) addColumn();
    while (body.rows.length < top + lines.length) addRow();
    lines.forEach((cells, row) =>
      cells.forEach((cell, column) => (inputAt(top + row, left + column).value = cell.trim())),
    );
  });

  box.form.addEventListener("submit", writeBox);
  box.hidden = true;
  entry.hidden = false;
}

function emptied(element) {
  const copy = element.cloneNode(true);
  for (const input of copy.querySelectorAll("input")) {
    input.value = "";
    input.parentNode.classList.remove("invalid");
    input.removeAttribute("aria-invalid");
    input.removeAttribute("title");
  }
  return copy;
}
