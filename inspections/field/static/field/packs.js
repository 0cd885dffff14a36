// Downloaded assets. A survey has its own copy of its pack, so nothing here can touch one.

import * as database from "./database.js";
import { Refusal, ask, request } from "./server.js";
import { remember, state } from "./state.js";
import { online } from "./sync.js";

export const thumbnailKey = (photoId) => `server ${photoId}`;

/** Those that the present user has downloaded. */
export async function list() {
  return (await database.all("packs")).filter(({ users }) => users.includes(state.session.username));
}

export async function get(id) {
  const pack = await database.get("packs", id);
  return pack?.users.includes(state.session.username) ? pack : undefined;
}

/** With no ids: the user's assignments, and all that they have downloaded before. */
export function download(ids = null) {
  return online(async () => {
    await remember("guide", await ask("field/guide/"));
    const assigned = state.session.assignments.map((each) => each.asset_id);
    for (const id of new Set(ids ?? [...assigned, ...(await list()).map((pack) => pack.id)])) {
      await fetchPack(id).catch((error) => {
        if (!(error instanceof Refusal) || error.status === 401) throw error;
        state.refusal = error.message; // retired, or no longer theirs
      });
    }
  });
}

async function fetchPack(id) {
  const pack = await ask(`field/assets/${id}/`);
  const users = (await database.get("packs", id))?.users ?? [];
  await database.put("packs", id, { ...pack, users: [...new Set([...users, state.session.username])] });
  for (const photoId of pack.defects.flatMap((defect) => defect.photo_ids)) {
    if (await database.get("thumbnails", thumbnailKey(photoId))) continue;
    const response = await request(`photos/${photoId}/content/?rendition=thumbnail`);
    await database.put("thumbnails", thumbnailKey(photoId), await response.arrayBuffer());
  }
}

export function remove(pack) {
  const inUse = [...state.surveys.values()].some(({ asset }) => asset.id === pack.id);
  return database.write(["packs", "thumbnails"], ({ packs, thumbnails }) => {
    packs.delete(pack.id);
    for (const id of inUse ? [] : pack.defects.flatMap((defect) => defect.photo_ids)) {
      thumbnails.delete(thumbnailKey(id));
    }
  });
}
