// An earthquake is a fault or a position: choosing one lets go of the other.
"use strict";

{
  const { fault, at } = document.getElementById("id_fault").form.elements;
  at.addEventListener("input", () => { if (at.value) fault.value = ""; });
  fault.addEventListener("change", () => { if (fault.value) at.value = ""; });
}
