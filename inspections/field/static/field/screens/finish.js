// The last step of a survey, and what has become of a finished one.

import * as clock from "../clock.js";
import { address, button, fill, go, h, labelled } from "../dom.js";
import { gallery, pickers } from "../photos.js";
import { announce, edit, remove, state } from "../state.js";
import { faultOf, isBlank, isSent, isStored, unanswered } from "../survey.js";
import { t } from "../words.js";
import { standing } from "./home.js";
import { assetName, findingSummary, surveyTitle, unitName } from "./parts.js";
import { findingRow } from "./unit.js";

const made = (survey) => survey.findings.filter((finding) => !isBlank(survey, finding));

export function finishPane(id, pack, markStrip) {
  const survey = () => state.surveys.get(id);
  const [checks, photos] = [h("div"), h("div.gallery")];
  const left = () => (survey().kind === "periodic" ? pack.units.filter(({ code }) => !survey().units[code]) : []);

  const finish = async () => {
    const codes = left().map(({ code }) => code);
    const nothing = survey().kind !== "periodic" && !made(survey()).length;
    if (nothing && !confirm(t("Submit with no findings? That says that nothing is wrong."))) return;
    const stored = await edit(id, "finished", (changed) => {
      for (const code of codes) changed.units[code] = "unseen";
      changed.findings = made(changed);
      changed.finished = true;
    });
    if (!stored) return;
    announce("finished");
    go();
  };

  function draw() {
    const now = survey();
    const faulty = made(now).filter((finding) => faultOf(now, finding, pack));
    const open = unanswered(now, pack);
    const isFuture = clock.isCredible() && now.date > clock.dayOf(clock.now());
    const dateFault = !now.date ? t("Enter the date.") : isFuture && t("This date is in the future.");
    const ready = !faulty.length && !open.length && !dateFault;
    const count = left().length;
    const withFindings = new Set(made(now).map((finding) => finding.unit));
    const begun = left().filter(({ code }) => withFindings.has(code));
    fill(checks,
      h("p", {}, `${t("Findings")} ${made(now).length} · ${t("Photos")} ${now.photos.length}`),
      dateFault && h("p.notice.danger", {}, dateFault),
      faulty.length > 0 && h("p.notice.danger", {}, t("Complete or remove these findings first.")),
      faulty.map((finding) => findingRow(now, finding, pack, unitName(finding.unit))),
      open.length > 0 && h("p.notice.danger", {}, t("Say whether these known defects are the same, worse or repaired.")),
      open.map(({ finding }) => h("a.item", { href: address("survey", id, "unit", finding.unit) }, unitName(finding.unit), findingSummary(now, finding))),
      count > 0 && h("p.notice", {}, t("Units not yet done: {count}. They will be recorded as not seen.", { count })),
      begun.length > 0 && h("div.row", {}, t("These have findings, but are not confirmed:"),
        begun.map(({ code }) => h("a.button", { href: address("survey", id, "unit", code) }, unitName(code)))),
      h("div.row", {}, h("button.primary", { type: "button", onclick: finish, disabled: !ready }, t("Finish and send"))),
    );
    markStrip();
  }

  const setDate = async ({ target: { value } }) => {
    await edit(id, "date", (changed) => Object.assign(changed, { date: value, clock: null }));
    draw();
  };
  const setNotes = ({ target: { value } }) => edit(id, "notes", (changed) => Object.assign(changed, { notes: value }));
  const discard = async () => {
    if (!confirm(t("Delete this survey from the tablet, with its findings and photos? What is unsent is lost."))) return;
    await remove(survey());
    go();
  };
  const refresh = (event = "photos") => event === "photos" && [fill(photos, gallery(survey(), null)), draw()];
  refresh();
  const element = h("div", {},
    h("div.fields", {},
      labelled(t("Date"), h("input", { type: "date", value: survey().date, onchange: setDate })),
      labelled(t("Notes"), h("textarea", { rows: 2, value: survey().notes, oninput: setNotes })),
    ),
    h("h2", {}, t("General photos")),
    pickers(id, null),
    photos,
    checks,
    h("div.row.foot", {}, button(".quiet.alarm", discard, t("Delete the survey"))),
  );
  return { element, refresh };
}

export function finishedPane(id) {
  const element = h("div");
  const reopen = async () => {
    // The next receipt is of a backup, and has no comment.
    const { inspection_status: review, review_comment: comment } = state.surveys.get(id).receipt ?? {};
    const asked = review ? { returnedWith: review === "returned" ? comment : "" } : {};
    if (await edit(id, "finished", (changed) => Object.assign(changed, { finished: false }, asked))) announce("changed");
  };
  const refresh = () => {
    const survey = state.surveys.get(id);
    if (!survey) return;
    const receipt = isStored(survey) ? survey.receipt : { problems: [] };
    const remarks = [receipt.review_comment, receipt.note, ...receipt.problems.map(({ message }) => message)];
    const unseen = Object.keys(survey.units).filter((code) => survey.units[code] === "unseen");
    const fresh = h("div", {},
      h("h1", {}, assetName(survey.asset)),
      h("p", {}, surveyTitle(survey), h("span.tag", {}, standing(survey)[0])),
      remarks.filter(Boolean).map((text) => h("p.notice", {}, text)),
      unseen.length > 0 && h("p.notice", {}, t("Not seen: {units}", { units: unseen.map(unitName).join(", ") })),
      h("div.row", {},
        button("", reopen, t("Correct it")),
        isSent(survey) && button(".quiet", () => remove(survey).then(() => go()), t("Remove from this tablet")),
      ),
      survey.findings.map((finding) => h("div.item", {}, unitName(finding.unit), findingSummary(survey, finding),
        receipt.left_out?.includes(finding.id) && h("span.tag.alarm", {}, t("Left out by the office")))),
    );
    if (element.textContent !== fresh.textContent) fill(element, fresh);
  };
  refresh();
  return { element, refresh };
}
