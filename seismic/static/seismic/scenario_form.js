// An earthquake is a fault, a position or a ShakeMap: choosing one lets go of the others.
"use strict";

{
  const { fault, at, shakemap, magnitude, depth } = document.getElementById("id_fault").form.elements;
  const clear = (...inputs) => {
    for (const input of inputs.filter(({ value }) => value)) {
      input.value = "";
      input.dispatchEvent(new Event("input"));
    }
  };
  at.addEventListener("input", () => at.value && clear(fault, shakemap));
  fault.addEventListener("change", () => fault.value && clear(at, shakemap));
  shakemap.addEventListener("change", () => shakemap.value && clear(fault, at, magnitude, depth));
}
