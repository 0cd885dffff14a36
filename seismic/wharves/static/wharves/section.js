// The server draws the section, so that the form, the sheet and the PDF show one drawing.
"use strict";

const form = document.querySelector("form[data-preview]");
const preview = document.getElementById("preview");
let timer, request;

async function redraw() {
  request?.abort();
  request = new AbortController();
  const options = { method: "POST", body: new FormData(form), signal: request.signal };
  try {
    const answer = await fetch(form.dataset.preview, options);
    if (answer.ok && !answer.redirected) preview.innerHTML = await answer.text();
  } catch {
    // Overtaken by more typing, or offline: the next key tries again.
  }
}

form.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(redraw, 250);
});
redraw();

for (const button of form.querySelectorAll("[data-add-row]")) {
  const body = button.parentElement.querySelector("tbody");
  const offer = () => (button.hidden = body.rows.length >= Number(button.dataset.addRow));
  offer();
  button.addEventListener("click", () => {
    const row = body.lastElementChild.cloneNode(true);
    for (const cell of row.cells) {
      const input = cell.querySelector("input");
      input.name = input.name.replace(/-\d+-/, `-${body.rows.length}-`);
      input.value = "";
      for (const name of ["id", "aria-invalid", "aria-describedby"]) input.removeAttribute(name);
      cell.className = "";
      cell.replaceChildren(input);
    }
    body.append(row);
    row.querySelector("input").focus();
    offer();
  });
}
