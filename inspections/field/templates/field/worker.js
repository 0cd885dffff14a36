// Keeps one whole version of the app, so that it opens with no signal. It never touches the surveys.
"use strict";

const { version, shell, files } = {{ contents|safe }};
const CACHE = `caisson-field-${version}`;

self.addEventListener("install", (event) => {
  // All or nothing. A redirect is the sign-in page, which must not take the app's place.
  const requests = [shell, ...files].map((url) => new Request(url, { cache: "reload", redirect: "error" }));
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)));
});

self.addEventListener("activate", (event) => {
  const dropOthers = async () => {
    const others = (await caches.keys()).filter((name) => name.startsWith("caisson-field-") && name !== CACHE);
    await Promise.all(others.map((name) => caches.delete(name)));
    await self.clients.claim();
  };
  event.waitUntil(dropOthers());
});

// A new version waits until the inspector asks for it, or closes the app.
self.addEventListener("message", ({ data }) => data === "take over" && self.skipWaiting());

self.addEventListener("fetch", (event) => {
  const { pathname } = new URL(event.request.url);
  if (event.request.method !== "GET" || (pathname !== shell && !files.includes(pathname))) return;
  const kept = caches.match(pathname, { cacheName: CACHE, ignoreVary: true });
  event.respondWith(kept.then((response) => response ?? fetch(event.request)));
});
