// The top of every screen: what is unsent, and whatever puts work at risk.

import { button, download, fill, h } from "./dom.js";
import { saveUnsent } from "./parcel.js";
import { announce, retryFailed, state } from "./state.js";
import { isSent, photosLeft } from "./survey.js";
import { sync } from "./sync.js";
import { LANGUAGES, chooseLanguage, language, t } from "./words.js";

const OLD_MS = 24 * 3_600_000;
const signIn = () => h("a.button", { href: document.body.dataset.signIn }, t("Sign in"));
export const saveToFile = () => button("", () => saveUnsent().catch((error) => alert(error)), t("Save unsent work to a file"));

function unsentText(surveys) {
  const unsent = surveys.filter((survey) => !isSent(survey));
  const unfinished = surveys.filter((survey) => !survey.finished).length;
  if (!unsent.length) return unfinished ? t("Backed up. Not finished: {count}", { count: unfinished }) : t("All sent");
  const all = unsent.reduce((sum, survey) => sum + survey.photos.length, 0);
  const received = all - unsent.reduce((sum, survey) => sum + photosLeft(survey).length, 0);
  const count = unsent.length === 1 ? t("Unsent: 1 survey") : t("Unsent: {count} surveys", { count: unsent.length });
  return all ? t("{surveys}, {received} of {all} photos received", { surveys: count, received, all }) : count;
}

function failure() {
  const failed = [...state.failed.values()];
  const photos = failed.map(({ photo }) => photo).filter(Boolean);
  return h("div.notice.danger", { role: "alert" },
    h("strong", {}, t("Changes NOT saved: {count}. Do not close the app.", { count: failed.length })),
    h("p", {}, failed.some(({ full }) => full)
      ? t("This tablet's storage is full. Send your work or free some space, then try again.")
      : t("This tablet's storage did not answer.")),
    h("div.row", {},
      button(".primary", retryFailed, t("Try again")),
      photos.length > 0 && button("", () => photos.forEach((file) => download(file, file.name)), t("Save the photos as files")),
    ),
  );
}

// Those that need no action at once stay on the first screen, out of the way of the work.
function* notices(surveys, atHome) {
  const notice = (kind, text, ...actions) => h(`div.notice.${kind}`, {}, h("p", {}, text), h("div.row", {}, actions));
  const unsent = surveys.filter((survey) => !isSent(survey));
  if (state.failed.size) yield failure();
  if (!isSecureContext) {
    yield notice("danger", t("This address is not HTTPS, so the app will not open without a signal. Ask your administrator for the HTTPS address before you start."));
  }
  if (state.link === "signed_out") yield notice("", t("Your sign-in has ended. Your work is safe here: sign in to send it."), signIn());
  if (state.link === "forbidden") yield notice("", t("You have no role that records inspections."), signIn());
  if (state.refusal) yield notice("", state.refusal);
  if (unsent.some(({ unsentSince }) => Date.now() - unsentSince > OLD_MS)) {
    yield notice("", t("Some work has been on this tablet alone for over a day. Send it, or save it to a file."), saveToFile());
  }
  if (!atHome) return;
  for (const owner of new Set(unsent.map((survey) => survey.owner))) {
    if (owner !== state.session?.username) {
      yield notice("", t("{name} has unsent work on this tablet. It is sent when they sign in.", { name: owner }), signIn());
    }
  }
  if (isSecureContext && !state.offlineReady) yield notice("", t("The app is not yet ready to open without a signal."));
  if (!state.persistent) {
    yield notice("", t("The browser may clear this app's storage when space runs low. Add the app to the home screen, and send your work often."));
  }
  if (state.update) {
    yield notice("", t("A new version is ready. Your work is kept."), button("", () => state.update.postMessage("take over"), t("Update")));
  }
}

function say(id, text) {
  const element = document.getElementById(id);
  if (element.textContent !== text) element.textContent = text; // a screen reader repeats a change
}

export function drawStatus() {
  const surveys = [...state.surveys.values()];
  const links = { sending: t("Sending…"), offline: t("No connection"), signed_out: t("Signed out") };
  const [other] = Object.keys(LANGUAGES).filter((code) => code !== language());
  const switchLanguage = () => {
    chooseLanguage(other);
    announce("changed");
  };
  const saved = state.failed.size ? t("Not saved") : state.saving ? t("Saving…") : t("Saved on this tablet");
  const bar = document.getElementById("bar");
  // The buttons are drawn once: one that is replaced under a finger loses the tap.
  if (bar.lang !== language()) {
    bar.lang = language();
    fill(bar,
      h("a.home", { href: "#/" }, t("Home")),
      h("div.grow", {}, h("strong", { id: "unsent", role: "status" }), h("span", { id: "link" })),
      button("", sync, t("Send now")),
      h("button", { type: "button", onclick: switchLanguage, lang: other }, LANGUAGES[other]),
    );
  }
  bar.classList.toggle("unsent", !surveys.every(isSent));
  say("unsent", unsentText(surveys));
  const facts = [state.session?.name, links[state.link], surveys.length > 0 && saved];
  say("link", facts.filter(Boolean).join(" · "));

  const shown = [...notices(surveys, location.hash.length < 3)];
  const place = document.getElementById("notices");
  if (place.textContent !== shown.map((notice) => notice.textContent).join("")) {
    fill(place, h("section", { "aria-label": t("Notices") }, shown));
  }
}
