// The table of layers: one more row on request, and each layer begins where the one above ends.
"use strict";

const rows = document.querySelector(".layers tbody");
const total = document.querySelector("[name=layers-TOTAL_FORMS]");
const most = Number(document.querySelector("[name=layers-MAX_NUM_FORMS]").value);
const add = document.getElementById("add-layer");

add.hidden = Number(total.value) >= most;
add.addEventListener("click", () => {
  const blank = document.getElementById("blank-layer").innerHTML;
  rows.insertAdjacentHTML("beforeend", blank.replaceAll("__prefix__", total.value));
  total.value = Number(total.value) + 1;
  add.hidden = Number(total.value) >= most;
  rows.lastElementChild.querySelector("input").focus();
});

rows.addEventListener("change", ({ target }) => {
  const number = target.name.match(/^layers-(\d+)-bottom_m$/)?.[1];
  const field = (row, name) => rows.querySelector(`[name=layers-${row}-${name}]`);
  if (number && target.value && !field(number, "top_m").value) {
    field(number, "top_m").value = field(number - 1, "bottom_m")?.value ?? 0;
  }
});
