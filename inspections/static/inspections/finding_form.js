// Offers only the components that the unit can have and the defects that the component can, and
// asks before a half-entered finding is left behind.
"use strict";

{
  const script = document.getElementById("finding-guide");
  const guide = JSON.parse(script.textContent);
  const { unit, component, defect, member } = script.closest("form").elements;

  // Options are removed rather than hidden, which Safari ignores. What is chosen always stays.
  const narrower = (select) => {
    const all = [...select.options];
    return (allowed) => {
      const chosen = select.value;
      select.replaceChildren(
        ...all.filter(({ value }) => !value || value === chosen || !allowed || allowed.includes(value)),
      );
      select.value = chosen;
    };
  };
  const offerComponents = narrower(component);
  const offerDefects = narrower(defect);

  const update = () => {
    offerComponents(guide.components[unit.value]);
    offerDefects(guide.defects[component.value]);
    member.disabled = guide.single.includes(component.value);
    for (const name of new Set(Object.values(guide.measures))) {
      unit.form.elements[name].labels[0].classList.toggle("wanted", name === guide.measures[defect.value]);
    }
  };
  for (const select of [unit, component, defect]) select.addEventListener("change", update);
  update();

  // "Submit for approval" is a form of its own, and must not drop a finding that was never added.
  const { form } = unit;
  let unsaved = "unsaved" in form.dataset;
  form.addEventListener("input", ({ target }) => { unsaved ||= target !== unit; });
  form.addEventListener("submit", () => { unsaved = false; });
  addEventListener("beforeunload", (event) => { if (unsaved) event.preventDefault(); });
}
