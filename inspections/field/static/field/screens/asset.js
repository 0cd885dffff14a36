// An asset: go on with a survey of it, or start one.

import * as clock from "../clock.js";
import { address, button, choice, fill, go, h, labelled } from "../dom.js";
import * as packs from "../packs.js";
import { announce, begin, state } from "../state.js";
import { newSurvey } from "../survey.js";
import { guide, t } from "../words.js";
import { ownSurveys, surveyRow } from "./home.js";
import { assetName, instructions } from "./parts.js";

const WAIT_MS = 3000;

export async function assetScreen(idText, unit, assignmentId) {
  const id = Number(idText);
  const surveys = ownSurveys().filter(({ asset }) => asset.id === id);
  const open = surveys.filter((survey) => !survey.finished);
  const at = unit ? ["unit", unit] : [];
  if (unit && open.length === 1) return location.replace(address("survey", open[0].id, ...at));

  // A survey should begin with the defects as they are today, but must not wait for a poor signal.
  const patience = new Promise((resolve) => setTimeout(resolve, state.link === "offline" ? 0 : WAIT_MS));
  const refreshing = packs.download([id]);
  await ((await packs.get(id)) ? Promise.race([refreshing, patience]) : refreshing);
  const pack = await packs.get(id);
  if (!pack) {
    const element = h("div", {},
      h("p.notice", {}, t("This asset is not on the tablet, and could not be downloaded.")),
      button("", () => announce("changed"), t("Try again")),
      surveys.map(surveyRow),
    );
    return { element };
  }

  const assigned = state.session.assignments.filter((each) => each.asset_id === id);
  const assignment = assigned.find((each) => each.id === Number(assignmentId)) ?? assigned[0];
  const today = clock.isCredible() ? clock.dayOf(clock.now()) : "";
  const chosen = { kind: assignment?.kind ?? "routine", scheme: pack.schemes[0], scope: assignment?.scope ?? "both" };
  const date = h("input", { type: "date", value: today, required: true });
  const options = h("div");
  const drawOptions = () => {
    const group = (title, name, entries) => [
      h("h3", {}, title),
      h("div.row", {}, entries.map(([value, text]) =>
        choice("", chosen[name] === value, () => drawOptions((chosen[name] = value)), text))),
    ];
    fill(options,
      group(t("Kind of inspection"), "kind", Object.entries(guide().kinds)),
      chosen.kind === "periodic" && group(t("Scope"), "scope", Object.entries(guide().scopes)),
      pack.schemes.length > 1 && group(t("Scheme"), "scheme", pack.schemes.map((name) => [name, guide().schemes[name].title])),
      instructions(id, chosen),
    );
  };
  drawOptions();

  const start = async ({ target }) => {
    if (!date.reportValidity()) return;
    const twin = surveys.find((each) => each.date === date.value && each.kind === chosen.kind && each.scheme === chosen.scheme);
    if (twin) return go("survey", twin.id, ...at); // an asset has one such inspection a day
    target.disabled = true;
    const latest = (await packs.get(id)) ?? pack;
    const survey = newSurvey(state.session, latest, {
      ...chosen,
      scope: chosen.kind === "periodic" ? chosen.scope : "both",
      date: date.value,
      clock: date.value === today ? clock.evidence() : null,
      notes: assignment?.kind === chosen.kind ? assignment.event : "",
    });
    if (await begin(survey, latest)) go("survey", survey.id, ...at);
  };

  const element = h("div", {},
    h("h1", {}, assetName(pack)),
    h("p.help", {}, t("Downloaded {date}", { date: clock.dayOf(new Date(pack.downloaded_at)) })),
    surveys.map(surveyRow),
    h("h2", {}, t("New survey")),
    !pack.units.length && h("p.notice", {}, t("There are no units yet. A manager adds them on an asset's page, or loads a file of them.")),
    options,
    !today && h("p.notice", {}, t("This tablet's clock seems to be wrong. Enter today's date.")),
    labelled(t("Date"), date),
    h("div.row", {}, button(".primary", start, t("Start"))),
    h("div.row.foot", {}, button(".quiet", () => packs.remove(pack).then(() => go()), t("Remove the download"))),
  );
  return { element };
}
