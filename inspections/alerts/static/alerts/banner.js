// Keeps the banner of alerts up to date on a page that stays open.
"use strict";

for (const banner of document.querySelectorAll("[data-alerts]")) {
  const EVERY_MS = 30_000;

  const refresh = async () => {
    if (document.hidden) return;
    // An answer that is not the banner (signed out, server down) leaves it as it is.
    const content = await fetch(banner.dataset.alerts, { redirect: "error" })
      .then((answer) => (answer.ok ? answer.text() : null))
      .catch(() => null);
    if (content === null) return;
    const fresh = new DOMParser().parseFromString(content, "text/html").body;
    // A screen reader would read an unchanged banner out again.
    if (fresh.innerHTML.trim() !== banner.innerHTML.trim()) banner.replaceChildren(...fresh.childNodes);
  };

  setInterval(refresh, EVERY_MS);
  document.addEventListener("visibilitychange", refresh);
}
