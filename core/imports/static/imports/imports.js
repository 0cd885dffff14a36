// The pages work without this.
"use strict";

// The answer to an upload takes the file's own address, so that a reload does not send it again.
const address = document.querySelector("[data-address]")?.dataset.address;
if (address) history.replaceState(null, "", address);

for (const form of document.querySelectorAll("form[data-sending]")) {
  const bar = document.getElementById(form.dataset.sending);
  form.addEventListener("submit", () => bar?.removeAttribute("hidden"));
  addEventListener("pageshow", () => bar?.setAttribute("hidden", ""));
}
