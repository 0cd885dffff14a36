// One unit: confirm it, answer for its known defects, or pick a component for a new finding.

import { address, button, choice, fill, go, h, newId } from "../dom.js";
import { thumbnailKey } from "../packs.js";
import { thumbnail } from "../photos.js";
import { edit, state } from "../state.js";
import { answer, answerTo, dropImplied, faultOf, inScope, isBlank, knownDefects } from "../survey.js";
import { guide, t } from "../words.js";
import { findingSummary, unitName } from "./parts.js";

// The next unit's button appears under the finger. A glove's bounce must not call that unit sound.
const BOUNCE_MS = 400;
let steadyAt = 0;

export function findingRow(survey, finding, pack, lead = null) {
  const fault = faultOf(survey, finding, pack);
  const photos = survey.photos.filter((photo) => photo.finding_id === finding.id).length;
  return h("a.item", { href: address("survey", survey.id, "finding", finding.id) },
    lead,
    findingSummary(survey, finding),
    photos > 0 && h("span.tag", {}, `${t("Photos")} ${photos}`),
    fault && h("span.tag.alarm", {}, fault),
  );
}

function componentButtons(surveyId, pack, unit) {
  let adding = false; // a double tap adds one finding
  const add = async (component, member) => {
    if (adding) return;
    adding = true;
    const finding = { id: newId(), unit: unit.code, component, member };
    const begin = (survey) => {
      survey.findings = [...survey.findings.filter((each) => !isBlank(survey, each)), finding];
    };
    if (await edit(surveyId, finding.id, begin)) {
      go("survey", surveyId, "finding", finding.id);
    } else adding = false;
  };
  const { components } = guide();
  const isRetired = (key, number) => unit.retired.some(([type, n]) => type === key && n === number);
  const makeup = Object.entries(pack.makeups[unit.makeup]).filter(([key]) =>
    !isRetired(key, Number(components[key].single)) && (unit.code !== "ALL" || components[key].per_bridge));
  const whole = ([key]) => button("", () => add(key, null), components[key].name);
  const numbered = ([key, count]) => h("div.row.members", {},
    whole([key]),
    Array.from({ length: count }, (_, n) => n + 1).filter((n) => !isRetired(key, n)).map((n) =>
      h("button", { type: "button", onclick: () => add(key, n), "aria-label": `${components[key].name} ${n}` }, n)),
  );
  const others = makeup.filter(([, count]) => count === 0);
  return [
    h("div.row", {}, makeup.filter(([, count]) => count === 1).map(whole)),
    makeup.filter(([, count]) => count > 1).map(numbered),
    others.length > 0 && h("h3", {}, t("Not listed for this unit, but it may have them")),
    h("div.row.minor", {}, others.map(whole)),
  ];
}

export function unitPane(surveyId, pack, unit, markStrip) {
  const current = () => state.surveys.get(surveyId);
  const known = knownDefects(current(), pack).filter(({ finding }) => finding.unit === unit.code);
  const elsewhere = pack.defects.filter((each) => each.finding.unit === unit.code && !known.includes(each));
  const pictures = new Map(known.map((each) => [each, each.photo_ids.map((id) => thumbnail(thumbnailKey(id), t("Last photo")))]));
  const open = (survey) => known.filter((each) => !answerTo(survey, each) && inScope(survey, each.finding.component));
  const changing = h("div");

  const onward = () => {
    const at = pack.units.indexOf(unit);
    const inOrder = [...pack.units.slice(at + 1), ...pack.units.slice(0, at)];
    const { kind, units } = current();
    const next = kind === "periodic" ? inOrder.find(({ code }) => !units[code]) : pack.units[at + 1];
    go("survey", surveyId, ...(next ? ["unit", next.code] : ["finish"]));
  };

  // A second tap on the same button takes the mark back.
  const mark = async (word) => {
    if (performance.now() < steadyAt) return;
    steadyAt = Infinity;
    const undoing = current().units[unit.code] === word;
    const stored = await edit(surveyId, unit.code, (survey) => {
      if (undoing) delete survey.units[unit.code];
      else survey.units[unit.code] = word;
      if (word === "unseen" || undoing) dropImplied(survey, unit.code);
      else for (const each of open(survey)) answer(survey, each, "same", newId(), true);
    });
    steadyAt = performance.now() + BOUNCE_MS;
    if (stored && !undoing) onward();
    else draw();
  };

  function markButton(selector, word, text) {
    const made = choice(selector, current().units[unit.code] === word, () => mark(word), text);
    const wait = Math.min(steadyAt - performance.now(), BOUNCE_MS);
    if (wait > 0) {
      made.disabled = true;
      setTimeout(() => { made.disabled = false; }, wait + 1);
    }
    return made;
  }

  const reply = async (defect, word) => {
    const id = newId();
    if (!(await edit(surveyId, `known ${defect.id}`, (survey) => answer(survey, defect, word, id)))) return;
    if (word === "worse") go("survey", surveyId, "finding", answerTo(current(), defect).id);
    else draw();
  };

  function knownRow(survey, defect) {
    const given = answerTo(survey, defect);
    const words = { same: t("Same"), worse: t("Worse"), repaired: t("Repaired") };
    return h("div.known", {},
      h("div.row", {}, findingSummary(survey, defect.finding), h("small", {}, defect.date), pictures.get(defect)),
      defect.notes && h("p.help", {}, defect.notes),
      h("div.row.even", {}, Object.entries(words).map(([word, text]) =>
        choice("", given?.answer === word, () => reply(defect, word), text))),
      given && findingRow(survey, given, pack),
    );
  }

  function draw() {
    const survey = current();
    const fresh = survey.findings.filter((finding) => finding.unit === unit.code && !finding.known && !isBlank(survey, finding));
    const count = open(survey).length;
    let confirmation = fresh.length || known.length ? t("Done: the rest is sound") : t("All sound");
    if (count) confirmation = t("Done: {count} known the same, the rest sound", { count });
    fill(changing,
      h("div.row.head", {},
        h("h2.grow", {}, unitName(unit.code)),
        survey.kind === "periodic"
          ? [markButton(".primary", "seen", confirmation), markButton("", "unseen", t("Not seen"))]
          : button("", onward, t("Next unit")),
      ),
      known.length > 0 && h("h3", {}, t("Known defects")),
      known.map((defect) => knownRow(survey, defect)),
      elsewhere.length > 0 && h("h3", {}, t("Known under another scheme. Record them anew if they are there.")),
      elsewhere.map(({ scheme, finding }) => h("div.known.row", {}, findingSummary({ scheme }, finding), guide().schemes[scheme].title)),
      fresh.length > 0 && h("h3", {}, t("Findings")),
      fresh.map((finding) => findingRow(survey, finding, pack)),
    );
    markStrip();
  }

  draw();
  return { element: h("div", {}, changing, h("h3", {}, t("New finding: tap its component")), componentButtons(surveyId, pack, unit)) };
}
