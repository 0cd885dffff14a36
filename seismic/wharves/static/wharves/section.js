// The server draws the section, so that the form, the sheet and the PDF show one drawing.
"use strict";

const form = document.querySelector("form[data-preview]");
const preview = document.getElementById("preview");
const PATIENCE_MS = 20_000;
let timer, request;

// From the first key until its answer, kt is of other values than the form's: the styles hide it.
function outdate() {
  clearTimeout(timer);
  request?.abort();
  request = null;
  preview.setAttribute("aria-busy", "true");
}

async function ask(signal) {
  const options = { signal, redirect: "manual" };
  const post = () => fetch(form.dataset.preview, { ...options, method: "POST", body: new FormData(form) });
  const answer = await post();
  if (answer.status !== 403) return answer;
  // Signing in again changes the token, which saving needs too.
  const page = await fetch(form.action, options);
  if (!page.ok) return page;
  const fresh = new DOMParser().parseFromString(await page.text(), "text/html");
  const token = "[name=csrfmiddlewaretoken]";
  for (const each of document.querySelectorAll(token)) each.value = fresh.querySelector(token).value;
  return post();
}

async function redraw() {
  outdate();
  const own = (request = new AbortController());
  timer = setTimeout(() => own.abort(), PATIENCE_MS);
  let content = document.getElementById("preview-failed").innerHTML;
  try {
    const answer = await ask(own.signal);
    if (answer.ok) content = await answer.text();
    else if (answer.type === "opaqueredirect") content = document.getElementById("preview-signed-out").innerHTML;
  } catch {
    // Offline, out of patience, or overtaken by more typing.
  }
  if (own !== request) return;
  clearTimeout(timer);
  preview.innerHTML = content;
  preview.removeAttribute("aria-busy");
}

form.addEventListener("input", () => {
  outdate();
  timer = setTimeout(redraw, 250);
});
preview.addEventListener("click", ({ target }) => target.matches("[data-retry]") && redraw());
addEventListener("pageshow", redraw); // by then, "Back" has put back what was typed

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
