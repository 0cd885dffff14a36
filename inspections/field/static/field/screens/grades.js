// The grades to choose from, each with its wording. A suggestion is marked, and never chosen.

import { choice, h } from "../dom.js";
import { numberOf, schemeOf } from "../survey.js";
import { t } from "../words.js";
import { gradeMark } from "./parts.js";

function criterion(survey, { component, defect }) {
  const found = schemeOf(survey).guidance.criteria?.[defect];
  return found?.components.includes(component) ? found : { steps: [], wording: {} };
}

/** The measurements that bear on this finding's grade. */
export function measurementsFor(survey, finding) {
  if (schemeOf(survey).guidance.scales) return ["extent_pct", ...(finding.defect === "crack" ? ["crack_width_mm"] : [])];
  return criterion(survey, finding).steps.flat().map((test) => test.measurement);
}

// As `ratings.methods.criteria.suggested_grade`.
function suggestedGrade(steps, finding) {
  const size = (test) => numberOf(finding[test.measurement]) || NaN;
  if (!steps.length || !steps.every(([first]) => size(first) > 0)) return null;
  const holds = (test) => size(test) >= test.from || size(test) > test.over;
  return String(2 + steps.filter((step) => step.some(holds)).length);
}

const suggested = () => h("span.tag.suggested", {}, t("suggested"));

function scale(survey, finding, choose) {
  const { steps, wording } = criterion(survey, finding);
  const suggestion = suggestedGrade(steps, finding);
  return h("div.grades", {}, schemeOf(survey).grades.map((grade) =>
    choice(".item", finding.grade === grade.code, () => choose(() => grade.code),
      gradeMark(survey, grade.code),
      h("span.grow", {},
        h("strong", {}, grade.name, grade.code === suggestion && suggested()),
        h("small", {}, wording[grade.code] ?? `${grade.meaning} ${grade.response}`),
      ),
    )));
}

// D and E share one pad, so that the four digits take three taps.
function deru(survey, finding, choose) {
  const { guidance: { scales, extents_pct: extents }, grades } = schemeOf(survey);
  const flags = grades.filter((grade) => !grade.severity);
  const digitsOf = (code) => (!code || flags.some((flag) => flag.code === code) ? "____" : code);
  const now = digitsOf(finding.grade);
  // From the grade as it is stored, since a second tap can come before the first is drawn.
  const set = (at, digits) => () =>
    choose((was) => digitsOf(was).slice(0, at) + digits + digitsOf(was).slice(at + digits.length));
  const share = numberOf(finding.extent_pct);
  const extent = share > 0 ? 1 + extents.filter((limit) => share >= limit).length : 0;
  const key = (chosen, onclick, code, ...words) => choice(".key", chosen, onclick, h("strong", {}, code), h("small", {}, words));
  const row = (letter, at) => [
    h("h3", {}, `${letter.toUpperCase()} · ${scales[letter].name}`),
    h("div.pad.five", {}, [1, 2, 3, 4, 0].map((n) =>
      key(now[at] === `${n}`, set(at, `${n}`), `${letter.toUpperCase()}${n}`, scales[letter].digits[n]))),
  ];
  return [
    h("h3", {}, `D · ${scales.d.name} × E · ${scales.e.name}`),
    h("div.pad", {}, [2, 3, 4].flatMap((d) => [1, 2, 3, 4].map((e) =>
      key(now.startsWith(`${d}${e}`), set(0, `${d}${e}`), `D${d} E${e}`,
        `${scales.d.digits[d]} · ${scales.e.digits[e]}`, e === extent && suggested())))),
    row("r", 2),
    row("u", 3),
    h("h3", {}, t("Or no defect")),
    h("div.row.even", {}, flags.map((flag) =>
      key(finding.grade === flag.code, () => choose(() => flag.code), flag.seen ? `D${flag.code[0]}` : "E0", flag.name))),
  ];
}

/** `choose` takes a function from the grade as it is stored to the new one. */
export const gradeChoices = (survey, finding, choose) =>
  schemeOf(survey).guidance.scales ? deru(survey, finding, choose) : [h("h3", {}, t("Grade")), scale(survey, finding, choose)];
