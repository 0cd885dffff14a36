// Requests to the server. Only JSON from it counts as an answer: a hotel's sign-in page says 200 too.

import { state } from "./state.js";
import { language } from "./words.js";

const ROOT = document.body.dataset.api;
const SECOND = 1000;

export class NoAnswer extends Error {}

export class Refusal extends Error {
  constructor(status, { code, detail, fields = {} }) {
    super([detail, ...Object.values(fields).flat()].join(" "));
    Object.assign(this, { status, code });
  }
}

export async function request(path, { patience = 30 * SECOND, headers = {}, ...options } = {}) {
  let response;
  try {
    response = await fetch(ROOT + path, {
      ...options,
      cache: "no-store",
      redirect: "error",
      signal: AbortSignal.timeout(patience),
      headers: { "Accept-Language": language(), "X-CSRFToken": state.session?.csrf_token ?? "", ...headers },
    });
  } catch (error) {
    throw new NoAnswer(error);
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => null);
  throw body?.code && response.status < 500 ? new Refusal(response.status, body) : new NoAnswer(response.status);
}

export async function ask(path, options) {
  const response = await request(path, options);
  return response.json().catch((error) => Promise.reject(new NoAnswer(error)));
}

export const sendSurvey = (document) =>
  ask("field/surveys/", {
    method: "POST",
    body: JSON.stringify(document),
    headers: { "Content-Type": "application/json", "Device-Time": new Date().toISOString() },
    patience: 120 * SECOND,
  });

export function sendPhoto(survey, photo, bytes) {
  const body = new FormData();
  body.append("id", photo.id);
  body.append("size", bytes.byteLength);
  body.append("file", new Blob([bytes]), photo.name);
  return ask(`field/surveys/${survey.id}/photos/`, { method: "POST", body, patience: 600 * SECOND });
}
