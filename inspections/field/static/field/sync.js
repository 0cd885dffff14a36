// Sends what is unsent. Nothing counts as sent until the server's receipt for it is stored here.

import * as database from "./database.js";
import { NoAnswer, Refusal, ask, request, sendPhoto, sendSurvey } from "./server.js";
import { announce, on, remember, state, update } from "./state.js";
import { documentOf, isStored, photosLeft } from "./survey.js";

const EVERY_MS = 60_000;
let running = null;
let again = false;

/** A call during a run gets another run after it, so that no change waits for the next minute. */
export function sync() {
  again = true;
  running ??= (async () => {
    try {
      while (again) {
        again = false;
        await online(sendAll);
      }
    } finally {
      running = null;
    }
  })();
  return running;
}

export function keepSyncing() {
  addEventListener("online", sync);
  setInterval(sync, EVERY_MS);
  on("finished", sync);
  return sync();
}

/** Do something with the server, and note how the link to it is. Resolves to whether it worked. */
export async function online(work) {
  Object.assign(state, { link: "sending", refusal: "" });
  announce("status");
  try {
    await checkSession();
    await work();
    state.link = "online";
  } catch (error) {
    const refused = error instanceof Refusal;
    state.link = (refused && { 401: "signed_out", 403: "forbidden" }[error.status]) || "offline";
    if (!(error instanceof NoAnswer) && state.link === "offline") state.refusal = error.message || error.name;
  }
  announce("status");
  announce("synced");
  return state.link === "online";
}

async function checkSession() {
  const response = await request("field/session/");
  const session = await response.json().catch(() => ({}));
  if (!session.username) throw new NoAnswer();
  const was = state.session?.username;
  session.offset_s = (new Date(session.time) - Date.now()) / 1000;
  session.language = response.headers.get("Content-Language");
  await remember("session", session);
  if (!state.guide) await remember("guide", await ask("field/guide/"));
  if (was !== session.username) announce("changed");
}

// All the findings go before any photo: they are small, and may hold an emergency.
async function sendAll() {
  const own = () => [...state.surveys.values()].filter(({ owner }) => owner === state.session.username);
  const handingIn = own().some((survey) => survey.finished && !isStored(survey));
  for (const survey of own()) await despiteRefusal(isStored(survey) ? follow(survey) : send(survey));
  for (const survey of own()) {
    for (const photo of photosLeft(survey)) await despiteRefusal(upload(survey, photo));
  }
  if (handingIn) await checkSession(); // an assignment that this completed leaves the list
}

// One item that the server will not take must not hold up the others.
function despiteRefusal(sending) {
  return sending.catch((error) => {
    if (!(error instanceof Refusal) || [401, 403].includes(error.status)) throw error;
    state.refusal = error.message;
  });
}

async function send(survey) {
  const receipt = await sendSurvey(documentOf(survey));
  // Someone else may have signed in since the session was checked.
  if (receipt.id !== survey.id || receipt.sent_by !== survey.owner) throw new NoAnswer();
  await noteReceipt(survey, receipt);
}

// The office may have returned or settled it; and a server restored from a backup may have lost it.
async function follow(survey) {
  if (survey.receipt.inspection_status === "approved" && !photosLeft(survey).length) return;
  const receipt = await ask(`field/surveys/${survey.id}/`).catch((error) => {
    if (error.code !== "not_found") throw error;
  });
  await (receipt?.edition >= survey.edition ? noteReceipt(survey, receipt) : send(survey));
}

function noteReceipt(survey, { findings, photos, ...receipt }) {
  if (receipt.edition !== survey.edition) return null;
  return update(survey.id, (stored) => {
    if (stored.receipt?.edition > receipt.edition) return;
    stored.receipt = { ...receipt, left_out: findings.filter(({ status }) => status === "left_out").map(({ id }) => id) };
    stored.received = photos.filter(({ status }) => status === "received").map(({ id }) => id);
    noteIfAllSent(stored);
  });
}

async function upload(survey, photo) {
  const bytes = await database.get("files", photo.id);
  if (!bytes) return; // removed since
  const receipt = await sendPhoto(survey, photo, bytes);
  if (receipt.id !== photo.id || receipt.status !== "received") throw new NoAnswer();
  await update(survey.id, (stored) => {
    stored.received = [...new Set([...stored.received, photo.id])];
    noteIfAllSent(stored);
  });
}

function noteIfAllSent(survey) {
  survey.unsentSince = isStored(survey) && !photosLeft(survey).length ? null : survey.unsentSince ?? Date.now();
}
