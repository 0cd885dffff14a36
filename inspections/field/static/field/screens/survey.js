// A survey's frame: the strip of its units, above a unit, a finding or the last step.

import * as database from "../database.js";
import { address, amend, button, fill, go, h } from "../dom.js";
import { state } from "../state.js";
import { isBlank } from "../survey.js";
import { language, t } from "../words.js";
import { findingPane, findingSheet } from "./finding.js";
import { finishPane, finishedPane } from "./finish.js";
import { assetName, instructions, surveyTitle, unitName } from "./parts.js";
import { unitPane } from "./unit.js";

const SIGNS = { seen: "✓", unseen: "?", begun: "•", left: "" };
const STRETCH = 12; // as in field.css
let frame = null; // kept between taps: a long bridge has hundreds of units

async function frameOf(survey) {
  const key = `${survey.id} ${language()}`;
  if (frame?.key === key) return frame;
  const pack = await database.get("snapshots", survey.id);
  const stops = new Map(pack.units.map(({ code }) => [
    code, button("", () => go("survey", survey.id, "unit", code), unitName(code)),
  ]));
  // In stretches, so that the browser can leave alone those that are out of sight.
  const all = [...stops.values()];
  const stretches = Array.from({ length: Math.ceil(all.length / STRETCH) }, (_, n) =>
    h("div", {}, all.slice(n * STRETCH, (n + 1) * STRETCH)));
  const parts = { progress: h("small"), strip: h("nav.strip", { "aria-label": t("Units") }, stretches), pane: h("div") };
  const sheet = findingSheet(survey);
  const element = h("div", {},
    h("div.row.head", {},
      h("div.grow", {}, h("h1", {}, assetName(pack)), parts.progress),
      h("a.button", { href: address("survey", survey.id, "finish") }, t("Finish")),
    ),
    parts.strip,
    parts.pane,
    sheet.element,
  );
  frame = { key, pack, stops, marks: new Map(), sheet, element, ...parts };
  return frame;
}

function markStrip(view, survey, current) {
  if (view.marked?.survey === survey && view.marked.current === current) return; // a change makes a new one
  view.marked = { survey, current };
  const { pack, stops, marks, progress } = view;
  const begun = new Set();
  for (const finding of survey.findings) if (!isBlank(survey, finding)) begun.add(finding.unit);
  stops.forEach((stop, code) => {
    const mark = survey.units[code] ?? (begun.has(code) ? "begun" : "left");
    const classes = code === current ? `${mark} current` : mark;
    if (marks.get(code) === classes) return;
    marks.set(code, classes);
    stop.className = classes;
    stop.dataset.sign = SIGNS[mark];
  });
  const done = t("{done} of {all} units done", { done: Object.keys(survey.units).length, all: pack.units.length });
  const count = Object.values(survey.units).filter((mark) => mark === "unseen").length;
  const unseen = count > 0 && t("{count} of them not seen", { count });
  amend(progress, [surveyTitle(survey), survey.kind === "periodic" && done, unseen].filter(Boolean).join(" · "));
}

export async function surveyScreen(id, part, key) {
  const survey = state.surveys.get(id);
  if (survey?.owner !== state.session.username) return location.replace("#/");
  if (survey.finished) return finishedPane(id);

  const view = await frameOf(survey);
  const finding = part === "finding" && survey.findings.find((each) => each.id === key);
  const { units } = view.pack;
  const unit = units.find(({ code }) => code === (finding ? finding.unit : key))
    ?? units.find(({ code }) => !survey.units[code])
    ?? units[0];
  const finishing = part === "finish" || !unit;
  const mark = () => markStrip(view, state.surveys.get(id), !finishing && unit.code);
  view.sheet.putAway();
  let pane;
  if (finishing) pane = finishPane(id, view.pack, mark);
  else pane = finding ? findingPane(id, finding.id, view.pack, unit, view.sheet) : unitPane(id, view.pack, unit, mark);
  mark();
  const asked = survey.returnedWith && h("p.notice", {}, t("Returned: {comment}", { comment: survey.returnedWith }));
  fill(view.pane, asked, instructions(survey.asset.id, survey), pane.element);
  const stop = view.stops.get(unit?.code);
  if (stop !== view.centred || !view.element.isConnected) {
    view.centred = stop;
    requestAnimationFrame(() => stop?.scrollIntoView({ inline: "center", block: "nearest" }));
  }
  return { element: view.element, refresh: pane.refresh };
}
