// Words each grade where it is chosen, asks for the measurements that bear on it, and marks the
// grade that they suggest. The inspector decides: nothing is chosen for them.
"use strict";

{
  const script = document.getElementById("finding-guide");
  const guide = JSON.parse(script.textContent);
  const form = script.closest("form");
  const { component, defect } = form.elements;
  const radios = (name) => [...form.querySelectorAll(`input[type=radio][name=${name}]`)];
  const size = (name) => form.elements[name].valueAsNumber;

  const criterion = () => {
    const found = guide.criteria?.[defect.value];
    return found?.components.includes(component.value) ? found : undefined;
  };

  // As `ratings.methods.criteria.suggested_grade` and `ratings.methods.deru.extent`.
  const suggestion = (steps) => {
    if (guide.extents_pct) {
      const share = size("extent_pct");
      return share > 0 ? 1 + guide.extents_pct.filter((limit) => share >= limit).length : null;
    }
    if (!steps.length || !steps.every(([first]) => size(first.measurement) > 0)) return null;
    const holds = (test) => size(test.measurement) >= test.from || size(test.measurement) > test.over;
    return 2 + steps.filter((step) => step.some(holds)).length;
  };

  const note = (tag, className, textContent) =>
    Object.assign(document.createElement(tag), { className, textContent });

  const labels = radios(guide.extents_pct ? "e" : "grade").map((radio) => {
    const text = note("span", "", radio.nextSibling.textContent);
    radio.nextSibling.replaceWith(text);
    return { radio, text, name: text.textContent };
  });

  const update = () => {
    const { steps = [], wording = guide.wording } = criterion() ?? {};
    const asked = guide.extents_pct
      ? ["extent_pct", ...(defect.value === "crack" ? ["crack_width_mm"] : [])]
      : steps.flat().map((test) => test.measurement);
    for (const name of guide.measurements) {
      const input = form.elements[name];
      input.closest(".field").hidden = !asked.includes(name) && !input.value;
    }
    const suggested = String(suggestion(steps));
    for (const { radio, text, name } of labels) {
      text.replaceChildren(name);
      if (radio.value === suggested) text.append(" ", note("span", "tag running", guide.suggested));
      if (wording[radio.value]) text.append(note("span", "help", wording[radio.value]));
    }
  };
  form.addEventListener("input", update);
  update();

  // A radio button cannot be unticked, so a digit that leaves no room for the others clears them.
  const clear = (letters) => [...letters].flatMap(radios).forEach((each) => { each.checked = false; });
  form.addEventListener("change", ({ target: { name, value } }) => {
    if (name === "d" && value < 2) clear("eru");
    else if (name === "e" && value === "0") clear("dru");
    else if (name === "d" && form.elements.e.value === "0") clear("e");
  });
}
