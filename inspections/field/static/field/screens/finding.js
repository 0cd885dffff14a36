// One finding. Each tap and each letter is stored as it is made, so there is no "Save".

import { address, amend, button, choice, fill, go, h, labelled } from "../dom.js";
import { forget, gallery, pickers } from "../photos.js";
import { edit, state } from "../state.js";
import { SIZES, faultOf, faultOfSize, knownDefects, numberOf } from "../survey.js";
import { guide, t } from "../words.js";
import { gradeChoices, measurementsFor } from "./grades.js";
import { componentName, sizeName, unitName } from "./parts.js";

/**
 * Where findings are shown. Their grades are the slowest part to lay out and are much the same for
 * all, so they stay on the page between findings, out of sight and of reach.
 */
export function findingSheet(survey) {
  const grades = h("div");
  const element = h("div.away", {}, grades);
  const show = (above, below) => {
    for (const child of [...element.children]) if (child !== grades) child.remove();
    grades.before(...above);
    grades.after(...below);
    element.classList.toggle("away", !above.length);
  };
  globalThis.requestIdleCallback?.(() => {
    if (grades.firstChild) return;
    amend(grades, gradeChoices(survey, {}, () => {}));
    grades.getBoundingClientRect(); // lays them out, so that the first finding is as quick as the rest
  });
  return { element, grades, show, putAway: () => show([], []) };
}

export function findingPane(surveyId, id, pack, unit, sheet) {
  const survey = () => state.surveys.get(surveyId);
  const finding = () => survey().findings.find((each) => each.id === id);
  const definition = guide().components[finding().component];
  const [title, defects, photos, fault] = ["h2.grow", "div.row", "div.gallery", "span.grow.alarm"].map((s) => h(s));
  const twin = h("p.notice", {}, t("Such a defect is already known here, and this will be a second one. If it is the known one, remove this and tap Same or Worse."));
  const knownHere = knownDefects(survey(), pack).filter((known) => known.finding.unit === unit.code);
  let showAll = false;

  const change = async (name, next) => {
    await edit(surveyId, `${id} ${name}`, (stored) => {
      const changed = stored.findings.find((each) => each.id === id);
      if (changed) Object.assign(changed, { [name]: next(changed[name]), implied: false });
    });
    draw();
  };

  // Inputs are made once, when first shown, so that typing keeps its place.
  const input = (name, tag, properties) =>
    h(tag, { name, value: finding()[name] ?? "", oninput: ({ target: { value } }) => change(name, () => value), ...properties });
  const sizes = [...SIZES, "member"].map((name) => ({ name, field: h("label.field", { hidden: true }), message: h("small.alarm") }));
  const more = button(".quiet", () => draw((showAll = true)), t("More measurements"));

  function draw() {
    const now = finding();
    if (!now || !sheet.element.contains(title)) return; // by now the grades may be another finding's
    amend(title, `${unitName(unit.code)} · ${componentName(now)}`);
    amend(defects, [...new Set([...definition.defects, now.defect].filter(Boolean))].map((key) =>
      choice("", now.defect === key, () => change("defect", (was) => (was === key ? "" : key)), guide().defects[key].name)));
    const asked = now.defect ? [guide().defects[now.defect].measure, ...measurementsFor(survey(), now)] : [];
    for (const { name, field, message } of sizes) {
      const wanted = showAll || asked.includes(name) || (now[name] && name !== "member") || field.contains(document.activeElement);
      const wrong = faultOfSize(name, now[name]);
      if (message.textContent !== wrong) message.textContent = wrong;
      field.toggleAttribute("hidden", name === "member" && definition.single ? true : !wanted && !wrong);
      if (!field.hidden && !field.firstChild) {
        fill(field, h("span", {}, sizeName(name)), input(name, "input", { inputMode: "decimal", autocomplete: "off" }), message);
      }
    }
    const isAlike = ({ finding: known }) =>
      known.component === now.component && known.defect === now.defect &&
      (!known.member || !now.member || known.member === numberOf(now.member));
    twin.hidden = Boolean(now.known) || !knownHere.some(isAlike);
    more.hidden = showAll;
    amend(sheet.grades, gradeChoices(survey(), now, (next) => change("grade", next)));
    fill(fault, faultOf(survey(), now, pack));
  }

  const discard = async () => {
    const begun = finding().defect || finding().grade || survey().photos.some((photo) => photo.finding_id === id);
    if (begun && !confirm(t("Remove this finding and its photos?"))) return;
    const stored = await edit(surveyId, id, (changed, stores) => {
      changed.findings = changed.findings.filter((each) => each.id !== id);
      forget(changed, stores, (photo) => photo.finding_id === id);
    });
    if (stored) go("survey", surveyId, "unit", unit.code);
  };

  const refresh = (event = "photos") => event === "photos" && fill(photos, gallery(survey(), id));
  sheet.show([
    h("div.row.head", {}, title, button(".quiet", discard, t("Remove the finding"))),
    h("h3", {}, t("Defect")),
    defects,
    twin,
    h("div.fields", {}, sizes.map(({ field }) => field), more),
  ], [
    h("div.fields", {},
      labelled(t("Location"), input("location", "input", { maxLength: 200, placeholder: "X=5.0,Y=6.2" })),
      labelled(t("Notes"), input("notes", "textarea", { rows: 1 })),
    ),
    photos,
    h("div.row.dock", {},
      pickers(surveyId, id),
      fault,
      h("a.button.primary", { href: address("survey", surveyId, "unit", unit.code) }, t("Done")),
    ),
  ]);
  draw();
  refresh();
  return { refresh };
}
