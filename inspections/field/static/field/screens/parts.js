// What several screens show.

import { h } from "../dom.js";
import { state } from "../state.js";
import { SIZES, gradeOf } from "../survey.js";
import { guide, language, t } from "../words.js";

export const assetName = (asset) => [
  `${asset.code} ${asset.name}`,
  asset.synthetic && h("span.tag", {}, t("Synthetic")),
  asset.operating_status[language()] && h("span.tag.alarm", {}, asset.operating_status[language()]),
];

export const unitName = (code) => (code === "ALL" ? t("Whole bridge") : code);

export const componentName = ({ component, member }) => `${guide().components[component].name} ${member ?? ""}`.trim();

export function gradeMark(survey, code) {
  const grade = gradeOf(survey, code);
  return h(`span.grade.level-${grade?.level ?? 0}`, {}, grade ? (grade.seen ? code.replace(/_+$/, "") : "?") : "…");
}

export const sizeName = (name) => ({
  area_m2: t("Area (m²)"),
  length_m: t("Length (m)"),
  count: t("Count"),
  crack_width_mm: t("Crack width (mm)"),
  cracks_per_m2: t("Cracks per m²"),
  width_cm: t("Width (cm)"),
  depth_cm: t("Depth (cm)"),
  extent_pct: t("Share of the component (per cent)"),
  member: t("Member number"),
})[name];

export function findingSummary(survey, finding) {
  const what = guide().defects[finding.defect]?.name ?? gradeOf(survey, finding.grade)?.name ?? "";
  const sizes = SIZES.filter((name) => finding[name]).map((name) => `${sizeName(name)} ${finding[name]}`);
  return [
    gradeMark(survey, finding.grade),
    h("span.grow", {},
      h("strong", {}, `${componentName(finding)} · ${what}`),
      h("small", {}, [finding.location, ...sizes].filter(Boolean).join(" · ")),
    ),
  ];
}

/** With its scope, if that is only a part: "All sound" says nothing of the rest. */
export function surveyTitle({ kind, date, scope }) {
  const part = kind === "periodic" && scope !== "both" && guide().scopes[scope];
  return [`${guide().kinds[kind]} ${date}`, part].filter(Boolean).join(" · ");
}

/** The notes of the user's assignments that such a survey answers, as the server last gave them. */
export function instructions(assetId, { kind, scope }) {
  const overlaps = (each) => kind !== "periodic" || each.scope === scope || [each.scope, scope].includes("both");
  const answered = state.session.assignments.filter((each) => each.asset_id === assetId && each.kind === kind && overlaps(each));
  return [...new Set(answered.map(({ note }) => note).filter(Boolean))].map((note) =>
    h("p.notice.instruction", {}, t("Instruction: {note}", { note })));
}
