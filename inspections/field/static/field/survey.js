// A survey: what it holds, what is still wrong with it, and the document that is sent.

import { newId } from "./dom.js";
import { guide, t } from "./words.js";

export const SIZES = [
  "area_m2", "length_m", "count", "crack_width_mm", "cracks_per_m2", "width_cm", "depth_cm", "extent_pct",
];
// As the server's.
const LARGEST = {
  area_m2: 1e6, length_m: 1e5, count: 1e4, crack_width_mm: 2000, cracks_per_m2: 1000,
  width_cm: 1e4, depth_cm: 5000, extent_pct: 100, member: 999,
};

export function newSurvey(session, pack, choices) {
  const { id, code, name, synthetic, operating_status } = pack;
  return {
    id: newId(),
    edition: 1,
    owner: session.username,
    asset: { id, code, name, synthetic, operating_status },
    unit_ids: Object.fromEntries(pack.units.filter((u) => u.id).map((u) => [u.code, u.id])),
    known_defects: Object.fromEntries(pack.defects.map((defect) => [defect.id, defect.finding_id])),
    finished: false,
    units: {}, // by code: "seen" or "unseen"
    findings: [],
    photos: [],
    begunAt: Date.now(),
    unsentSince: Date.now(),
    receipt: null,
    received: [], // ids of photos
    ...choices, // date, clock, kind, scheme, scope, notes
  };
}

/** A number as typed: null if blank, and NaN if it is none. "1,200" could be either, so it is none. */
export function numberOf(typed) {
  const text = String(typed ?? "").normalize("NFKC").trim().replace(/,(\d{1,2})$/, ".$1");
  if (!text) return null;
  return /^(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : NaN;
}

export function faultOfSize(name, typed) {
  const size = numberOf(typed);
  if (size === null) return "";
  if (!(size > 0)) return t("Enter a number above 0, such as 2.5 or 1200, or leave it blank.");
  if ((name === "count" || name === "member") && !Number.isInteger(size)) return t("Enter a whole number.");
  return size > LARGEST[name] ? t("It can be at most {limit}.", { limit: LARGEST[name] }) : "";
}

export const schemeOf = (survey) => guide().schemes[survey.scheme];
export const gradeOf = (survey, code) => schemeOf(survey).grades.find((grade) => grade.code === code);

export function faultOf(survey, finding, pack) {
  const grade = gradeOf(survey, finding.grade);
  if (!finding.defect && (!grade || grade.severity)) return t("Choose the defect.");
  if (!grade) return t("Choose the grade.");
  const ofSize = [...SIZES, "member"].map((name) => faultOfSize(name, finding[name])).find(Boolean);
  if (ofSize) return ofSize;
  const known = finding.answer === "worse" && pack?.defects.find(({ id }) => id === finding.known);
  return known && !saysMore(finding, known.finding) ? t("Say what is worse: the grade, a size or a note.") : "";
}

// The office is sent the finding and not the word "worse", so an unchanged one would read as the same.
function saysMore(finding, was) {
  const isMeasuredAnew = (name) => ![null, numberOf(was[name])].includes(numberOf(finding[name]));
  return finding.grade !== was.grade || finding.defect !== was.defect || SIZES.some(isMeasuredAnew) || Boolean(finding.notes?.trim());
}

export const knownDefects = (survey, pack) => pack.defects.filter((each) => each.scheme === survey.scheme);
export const answerTo = (survey, known) => survey.findings.find((finding) => finding.known === known.id);

export function inScope(survey, component) {
  const wet = guide().components[component].under_water;
  return survey.scope === "both" || wet === (survey.scope === "under_water");
}

/** Record "same", "worse" or "repaired" of a known defect. Its photos stay if the answer changes. */
export function answer(survey, known, word, id, implied = false) {
  const { unit, component, member, defect, location } = known.finding;
  const repaired = { unit, component, member, defect, location, grade: schemeOf(survey).sound };
  const earlier = answerTo(survey, known);
  if (earlier?.answer === word) return void delete earlier.implied;
  survey.findings = survey.findings.filter((finding) => finding !== earlier);
  survey.findings.push({
    ...(word === "repaired" ? repaired : known.finding),
    id: earlier?.id ?? id,
    notes: earlier?.notes ?? "",
    known: known.id,
    answer: word,
    implied, // by confirming its unit, and so taken back with that
  });
}

/** Known defects that the server would take as gone, though the inspector has not said so. */
export function unanswered(survey, pack) {
  const answered = new Set(survey.findings.map((finding) => finding.known));
  const covered = ({ unit, component }) =>
    survey.kind === "periodic" && survey.units[unit] === "seen" && inScope(survey, component);
  return knownDefects(survey, pack).filter(({ id, finding }) => !answered.has(id) && covered(finding));
}

const SAID = ["grade", "location", "notes", ...SIZES];
const hasPhotos = (survey, finding) => survey.photos.some((photo) => photo.finding_id === finding.id);

/** A component that was tapped, and nothing more. */
export const isBlank = (survey, finding) =>
  !finding.defect && !SAID.some((name) => finding[name]) && !hasPhotos(survey, finding);

export function dropImplied(survey, unit) {
  survey.findings = survey.findings.filter((each) => each.unit !== unit || !each.implied || hasPhotos(survey, each));
}

export const photosLeft = (survey) => survey.photos.filter(({ id }) => !survey.received.includes(id));
export const isStored = (survey) => survey.receipt?.edition === survey.edition;
export const isSent = (survey) => isStored(survey) && !photosLeft(survey).length;

export function documentOf(survey) {
  const { id, edition, finished, date, clock, kind, scheme, scope, notes, unit_ids, known_defects } = survey;
  return {
    format: 1, id, edition, finished, date, clock, kind, scheme, scope, notes, unit_ids, known_defects,
    asset_id: survey.asset.id,
    recorded_by: survey.owner,
    units_seen: Object.keys(survey.units).filter((code) => survey.units[code] === "seen"),
    findings: survey.findings.map(sentFinding),
    photos: survey.photos.map(({ id, finding_id, taken_at, lon, lat }) => ({ id, finding_id, taken_at, lon, lat })),
  };
}

function sentFinding(finding) {
  const { id, unit, component, defect = "", location = "", grade = "", notes = "" } = finding;
  const sent = { id, unit, component, defect, location, grade, notes, defect_id: finding.known };
  for (const name of [...SIZES, "member"]) {
    const size = numberOf(finding[name]);
    if (size !== null) sent[name] = Number.isNaN(size) ? finding[name] : size; // nothing typed is dropped
  }
  return sent;
}
