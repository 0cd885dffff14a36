import { fill, h, visit } from "./dom.js";
import { assetScreen } from "./screens/asset.js";
import { findScreen } from "./screens/find.js";
import { homeScreen } from "./screens/home.js";
import { surveyScreen } from "./screens/survey.js";
import { announce, load, on, state } from "./state.js";
import { drawStatus } from "./status.js";
import { keepSyncing, sync } from "./sync.js";
import { language, t } from "./words.js";

const SCREENS = { asset: assetScreen, find: findScreen, survey: surveyScreen };
const main = document.querySelector("main");
let shown = {}; // {element, and optionally refresh(event)}
let drawings = 0;

async function draw() {
  const drawing = ++drawings;
  const [name, ...parts] = location.hash.slice(2).split("/").map(decodeURIComponent);
  const screen = state.session && state.guide
    ? await (SCREENS[name] ?? homeScreen)(...parts)
    : { element: h("p", {}, t("The app needs the server once, before it can work without it.")) };
  if (drawing !== drawings || !screen) return;
  shown = screen;
  if (document.documentElement.lang !== language()) document.documentElement.lang = language();
  if (main.firstChild !== screen.element) fill(main, screen.element);
  drawStatus();
}

async function install() {
  const { serviceWorker } = navigator;
  if (!serviceWorker) return;
  state.offlineReady = Boolean(serviceWorker.controller);
  serviceWorker.addEventListener("controllerchange", () => {
    const isUpdate = state.offlineReady;
    if (isUpdate && !state.failed.size && !state.saving) location.reload();
    Object.assign(state, { offlineReady: true, update: null });
    announce("status");
  });
  const registration = await serviceWorker.register(document.body.dataset.worker);
  const notice = () => {
    state.update = serviceWorker.controller ? registration.waiting : null;
    announce("status");
  };
  const watch = () => registration.installing?.addEventListener("statechange", notice);
  registration.addEventListener("updatefound", watch);
  watch();
  notice();
  on("synced", () => state.link === "online" && registration.update().catch(() => {}));
}

async function start() {
  await load();
  // Once, however often it is announced.
  let due = 0;
  on("status", () => {
    due ||= setTimeout(() => drawStatus((due = 0)));
  });
  on("changed", draw);
  for (const event of ["photos", "synced"]) on(event, () => shown.refresh?.(event));
  addEventListener("hashchange", () => draw(scrollTo(0, 0)));
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a:not([download])");
    const isInward = link?.getAttribute("href").startsWith("#/");
    if (!isInward && !(link && state.link === "offline")) return;
    event.preventDefault();
    if (isInward) visit(link.hash);
    else sync().then(() => (state.link === "offline" ? alert(t("That needs a connection.")) : location.assign(link.href)));
  });
  // Another window may have changed the surveys.
  document.addEventListener("visibilitychange", () => document.hidden || load().then(drawStatus, () => {}));
  addEventListener("beforeunload", (event) => (state.failed.size || state.saving) && event.preventDefault());
  await draw();
  install().catch(() => {}); // offline, or signed out: the installed version goes on
  navigator.storage?.persist?.().then((granted) => {
    state.persistent = granted;
    announce("status");
  });
  const hadGuide = Boolean(state.guide);
  await keepSyncing();
  if (!hadGuide) await draw();
}

start().catch((error) => {
  const text = t("This tablet's storage could not be opened, so nothing can be recorded. Private browsing may be on.");
  fill(main, h("p.notice.danger", { role: "alert" }, `${text} (${error})`));
});
