// Ticks every repair on the page at once, and counts the ticked ones on the button.
"use strict";

for (const all of document.querySelectorAll("[data-tick-all]")) {
  const form = document.getElementById(all.dataset.tickAll);
  const boxes = [...form.elements].filter((each) => each.type === "checkbox");
  const count = () => {
    const ticked = boxes.filter((box) => box.checked).length;
    all.checked = ticked === boxes.length;
    all.indeterminate = ticked > 0 && !all.checked;
    form.querySelector("output").value = ticked ? `\u00a0(${ticked})` : "";
  };
  all.addEventListener("change", () => {
    for (const box of boxes) box.checked = all.checked;
    count();
  });
  for (const box of boxes) box.addEventListener("change", count);
  addEventListener("pageshow", count); // going back restores the ticks
  all.hidden = false;
}
