// The file for a tablet that cannot reach the server: see inspections/field/services/parcels.py.

import * as database from "./database.js";
import { download } from "./dom.js";
import { state } from "./state.js";
import { documentOf, isSent } from "./survey.js";

const line = (item) => `${JSON.stringify(item)}\n`;

function base64(bytes) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.indexOf(",") + 1));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(new Blob([bytes]));
  });
}

/** All that is unsent, whoever recorded it. It stays unsent here: only the server can confirm it. */
export async function saveUnsent() {
  const surveys = [...state.surveys.values()].filter((survey) => !isSent(survey));
  const lines = surveys.map((survey) => line({ survey: documentOf(survey) }));
  for (const survey of surveys) {
    for (const { id, name } of survey.photos) {
      const bytes = await database.get("files", id);
      if (!bytes) continue; // given up, once the server had it
      const photo = { id, name, survey_id: survey.id, size: bytes.byteLength, content: await base64(bytes) };
      lines.push(new Blob([line({ photo })])); // a Blob can leave memory, and a string cannot
    }
  }
  const header = line({ format: "caisson-field", version: 1, items: lines.length });
  const stamp = new Date().toISOString().slice(0, 19).replace(/\D/g, "");
  download(new Blob([header, ...lines], { type: "application/octet-stream" }), `surveys-${stamp}.caisson`);
}
