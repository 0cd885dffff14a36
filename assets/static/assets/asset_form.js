// A new asset's form shows only the fields and the choices that fit the kind chosen.
"use strict";

const kind = document.querySelector("select[name=kind]");

function followKind() {
  for (const each of kind.form.querySelectorAll("[data-kinds]")) {
    each.disabled = !each.dataset.kinds.split(" ").includes(kind.value);
    if (each instanceof HTMLOptionElement) {
      each.hidden = each.disabled;
      if (each.disabled) each.selected = false;
    } else {
      each.closest(".field").hidden = each.disabled;
    }
  }
  for (const section of kind.form.querySelectorAll(".section")) {
    section.hidden = !section.querySelector(".field:not([hidden])");
  }
}

kind.addEventListener("change", followKind);
followKind();
