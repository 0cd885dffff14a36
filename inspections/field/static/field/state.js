// What the screens show. A survey changes here only after the device has stored the change.

import * as database from "./database.js";

export const state = {
  session: null, // who last signed in, and the server's clock
  guide: null,
  surveys: new Map(),
  failed: new Map(), // changes that could not be stored, by what they are about
  saving: 0,
  link: "unknown", // sending, online, offline, signed_out, forbidden
  refusal: "", // the server's last objection
  persistent: true,
  offlineReady: false,
  update: null, // a waiting service worker
};

const events = new EventTarget();
export const announce = (name) => events.dispatchEvent(new Event(name));
export const on = (name, listener) => events.addEventListener(name, listener);

export async function load() {
  const [session, guide, surveys] = await Promise.all([
    database.get("meta", "session"),
    database.get("meta", "guide"),
    database.all("surveys"),
  ]);
  state.session ??= session;
  state.guide ??= guide;
  state.surveys = new Map(surveys.map((survey) => [survey.id, survey]));
}

export async function remember(name, value) {
  state[name] = value; // the server has these, so a full device can go on without them
  await database.put("meta", name, value).catch(() => {});
}

/** Read, change and write a survey in one transaction, so that two windows cannot undo each other. */
export async function update(id, change) {
  const survey = await database.write(["surveys", "files", "thumbnails"], async (stores) => {
    const stored = await database.answer(stores.surveys.get(id));
    if (stored) {
      change(stored, stores);
      stores.surveys.put(stored, id);
    }
    return stored;
  });
  if (survey) state.surveys.set(id, survey);
  else state.surveys.delete(id);
  announce("status");
  return survey;
}

/** The inspector's own change, which makes a new edition. Resolves to whether it was stored. */
export function edit(id, about, change, photo = null) {
  const asEdition = (survey, stores) => {
    change(survey, stores);
    survey.edition += 1;
    survey.unsentSince ??= Date.now();
  };
  return save(`${id} ${about}`, () => update(id, asEdition), photo);
}

export function begin(survey, pack) {
  return save(survey.id, async () => {
    await database.write(["surveys", "snapshots"], (stores) => {
      stores.snapshots.put(pack, survey.id);
      stores.surveys.put(survey, survey.id);
    });
    state.surveys.set(survey.id, survey);
  });
}

export async function remove(survey) {
  await database.write(["surveys", "snapshots", "files", "thumbnails"], (stores) => {
    for (const { id } of survey.photos) {
      stores.files.delete(id);
      stores.thumbnails.delete(id);
    }
    stores.snapshots.delete(survey.id);
    stores.surveys.delete(survey.id);
  });
  state.surveys.delete(survey.id);
  announce("status");
}

// What fails is held in memory, to be tried again. A later change about the same thing replaces it.
async function save(about, store, photo = null) {
  state.saving += 1;
  announce("status");
  try {
    await store().catch(async (error) => {
      if (error?.name !== "QuotaExceededError") throw error;
      await makeRoom();
      await store();
    });
    state.failed.delete(about);
    return true;
  } catch (error) {
    state.failed.set(about, { store, photo, full: error?.name === "QuotaExceededError" });
    return false;
  } finally {
    state.saving -= 1;
    announce("status");
  }
}

export async function retryFailed() {
  for (const [about, { store, photo }] of [...state.failed]) await save(about, store, photo);
  announce("changed");
}

// Only originals that the server has confirmed are given up.
function makeRoom() {
  const received = [...state.surveys.values()].flatMap((survey) => survey.received);
  return database.write(["files"], ({ files }) => received.forEach((id) => files.delete(id)));
}
