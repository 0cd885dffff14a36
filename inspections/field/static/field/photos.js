// Taking and showing photos. The original is kept as it is; the thumbnail is for this screen only.

import * as clock from "./clock.js";
import * as database from "./database.js";
import { button, h, newId } from "./dom.js";
import { position } from "./position.js";
import { announce, edit, state } from "./state.js";
import { t } from "./words.js";

const THUMBNAIL_PX = 320;
const LARGEST_BYTES = Number(document.body.dataset.largestUpload);

// Most browsers cannot decode HEIC. The server makes its thumbnails.
async function makeThumbnail(file) {
  const picture = await createImageBitmap(file); // upright, by its Exif
  const scale = Math.min(1, THUMBNAIL_PX / Math.max(picture.width, picture.height));
  const canvas = h("canvas", { width: picture.width * scale, height: picture.height * scale });
  canvas.getContext("2d").drawImage(picture, 0, 0, canvas.width, canvas.height);
  picture.close();
  return (await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.8))).arrayBuffer();
}

async function add(surveyId, findingId, file, justTaken) {
  if (!file.size || file.size > LARGEST_BYTES) {
    return alert(t("“{name}” is empty or too large, and was not added.", { name: file.name }));
  }
  const photo = { id: newId(), name: file.name || "photo.jpg", finding_id: findingId };
  if (justTaken && clock.isCredible()) photo.taken_at = clock.now().toISOString();
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!bytes) return alert(t("“{name}” could not be read, and was not added.", { name: file.name }));
  // The original is stored first: decoding a large photo can get the page killed.
  const store = (survey, { files }) => {
    files.put(bytes, photo.id);
    survey.photos = [...survey.photos.filter(({ id }) => id !== photo.id), photo]; // it may be tried twice
  };
  if (!(await edit(surveyId, photo.id, store, file))) return;
  await makeThumbnail(file).then((made) => database.put("thumbnails", photo.id, made)).catch(() => {});
  announce("photos");
  if (justTaken) place(surveyId, photo.id);
}

// Browsers strip the position from a photo's Exif, so it is noted beside it.
async function place(surveyId, photoId) {
  const here = await position();
  if (!here || state.surveys.get(surveyId)?.finished !== false) return;
  await edit(surveyId, `${photoId} place`, (survey) => {
    Object.assign(survey.photos.find(({ id }) => id === photoId) ?? {}, here);
  });
}

export function thumbnail(key, name) {
  const frame = h("span.thumbnail", {}, name);
  database.get("thumbnails", key).then((bytes) => {
    if (!bytes) return;
    const src = URL.createObjectURL(new Blob([bytes], { type: "image/jpeg" }));
    const onclick = () => frame.classList.toggle("large");
    frame.replaceChildren(h("img", { src, alt: name, onclick, onload: () => URL.revokeObjectURL(src) }));
  }, () => {});
  return frame;
}

/** The two ways to add a photo. They must outlive a redraw, or the camera's answer would be lost. */
export function pickers(surveyId, findingId) {
  const picker = (text, justTaken, options) => {
    const onchange = async ({ target }) => {
      const files = [...target.files];
      for (const file of files) await add(surveyId, findingId, file, justTaken);
      target.value = "";
    };
    return h("label.button", {}, text, h("input.unseen", { type: "file", onchange, ...options }));
  };
  return h("div.row", {},
    picker(t("Take a photo"), true, { accept: "image/*", capture: "environment" }),
    picker(t("Choose photos"), false, { accept: "image/*,.heic,.heif", multiple: true }),
  );
}

export function gallery(survey, findingId) {
  const drop = async (photo) => {
    if (!confirm(t("Remove this photo?"))) return;
    await edit(survey.id, photo.id, (stored, stores) => forget(stored, stores, ({ id }) => id === photo.id));
    announce("photos");
  };
  return survey.photos
    .filter((photo) => photo.finding_id === findingId)
    .map((photo) => h("figure", {}, thumbnail(photo.id, photo.name), button(".quiet", () => drop(photo), t("Remove"))));
}

export function forget(survey, { files, thumbnails }, isMeant) {
  for (const { id } of survey.photos.filter(isMeant)) {
    files.delete(id);
    thumbnails.delete(id);
  }
  survey.photos = survey.photos.filter((photo) => !isMeant(photo));
}
