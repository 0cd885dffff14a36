import * as clock from "../clock.js";
import { address, button, fill, h } from "../dom.js";
import * as packs from "../packs.js";
import { announce, state } from "../state.js";
import { saveToFile } from "../status.js";
import { isSent, isStored } from "../survey.js";
import { guide, t } from "../words.js";
import { assetName, surveyTitle } from "./parts.js";

/** [words, whether it needs the inspector]. */
export function standing(survey) {
  if (!survey.finished) return [t("Not finished"), true];
  if (!isStored(survey)) return [t("Finished, not yet sent"), true];
  if (!isSent(survey)) return [t("Received, but for some photos"), true];
  const { status, inspection_status: review } = survey.receipt;
  if (review === "returned") return [t("Returned"), true];
  if (review === "approved") return [t("Approved"), false];
  if (status === "applied") return [t("Received, awaiting approval"), false];
  return [status === "set_aside" ? t("Set aside") : t("Received, for the office to settle"), false];
}

export function surveyRow(survey) {
  const [words, needsThem] = standing(survey);
  return h("a.item", { href: address("survey", survey.id) },
    h("span.grow", {}, h("strong", {}, assetName(survey.asset)), h("small", {}, surveyTitle(survey))),
    h(`span.tag.${needsThem ? "warning" : "good"}`, {}, words),
  );
}

export const ownSurveys = () =>
  [...state.surveys.values()].filter(({ owner }) => owner === state.session.username).sort((a, b) => b.begunAt - a.begunAt);

export async function homeScreen() {
  const downloaded = await packs.list();
  const has = new Set(downloaded.map((pack) => pack.id));
  const surveys = h("div");
  const assignments = h("div");
  const rescue = h("div");
  const assignmentRow = (each) => {
    const late = each.due_on < clock.dayOf(clock.now());
    const scope = each.kind === "periodic" && guide().scopes[each.scope];
    const order = each.priority && t("Order {number}", { number: each.priority });
    const magnitude = each.magnitude && `M ${each.magnitude.toFixed(1)}`;
    const unsent = ownSurveys().find((survey) =>
      survey.asset.id === each.asset_id && survey.kind === each.kind && survey.finished && !isStored(survey));
    return h("a.item", { href: address("asset", each.asset_id, "", each.id) },
      h("span.grow", {},
        h("strong", {}, assetName(each.asset)),
        h("small", {}, [order, guide().kinds[each.kind], scope, magnitude, each.event, each.note].filter(Boolean).join(" · ")),
      ),
      unsent && h("span.tag.good", {}, t("Surveyed {date}", { date: unsent.date })),
      !has.has(each.asset_id) && h("span.tag.warning", {}, t("Not downloaded")),
      h(`span.tag.${late ? "alarm" : ""}`, {}, `${late ? t("Overdue") : t("Due")} ${each.due_on}`),
    );
  };
  const keep = (place, ...children) => {
    const fresh = h("div", {}, children);
    if (place.textContent !== fresh.textContent) fill(place, fresh); // or a tap on it could be lost
  };
  const refresh = () => {
    const own = ownSurveys();
    keep(surveys, own.length > 0 && h("h2", {}, t("My surveys")), own.map(surveyRow));
    const assigned = state.session.assignments;
    keep(assignments, assigned.length ? assigned.map(assignmentRow) : h("p.help", {}, t("You have none.")));
    keep(rescue, ![...state.surveys.values()].every(isSent) && saveToFile());
  };
  const download = async ({ target }) => {
    target.disabled = true;
    await packs.download();
    announce("changed");
  };
  refresh();
  const element = h("div", {},
    h("h1", {}, t("Field app")),
    h("div.row", {},
      button(".primary", download, t("Download my assignments")),
      h("a.button", { href: address("find") }, t("Find a place")),
    ),
    surveys,
    h("h2", {}, t("My assignments")),
    assignments,
    downloaded.length > 0 && h("h2", {}, t("On this tablet")),
    downloaded.map((pack) => h("a.item", { href: address("asset", pack.id) },
      h("strong.grow", {}, assetName(pack)),
      h("small", {}, t("Downloaded {date}", { date: clock.dayOf(new Date(pack.downloaded_at)) })),
    )),
    h("div.row.foot", {}, rescue, h("a.button", { href: "/" }, t("Office pages")), h("a.button", { href: document.body.dataset.signIn }, t("Change user"))),
  );
  return { element, refresh };
}
