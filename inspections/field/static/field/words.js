// Both languages come with the app, so that it can switch with no server.

import { state } from "./state.js";

const phrases = JSON.parse(document.getElementById("phrases").textContent);
export const LANGUAGES = { "zh-hant": "繁體中文", en: "English" };

let chosen = localStorage.getItem("language");

export const language = () =>
  [chosen, state.session?.language].find((code) => code in phrases) ?? document.documentElement.lang;

export function chooseLanguage(code) {
  chosen = code;
  localStorage.setItem("language", code);
}

export function t(english, values = {}) {
  const text = phrases[language()]?.[english] ?? english;
  return text.replace(/\{(\w+)\}/g, (_whole, name) => values[name]);
}

/** The catalogue and the schemes. */
export const guide = () => state.guide[language()];

/** The form in which codes and names are compared. */
export const folded = (text) => text.normalize("NFKC").toLowerCase().replaceAll("臺", "台").replace(/\s/g, "");
