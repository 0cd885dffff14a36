// Draws each .map on the built-in outline. Tile layers need the internet, so they start off.
"use strict";

const TAIWAN = [[21.8, 119.3], [25.4, 122.1]];
const TILES = {
  nlsc: ["https://wmts.nlsc.gov.tw/wmts/EMAP/default/GoogleMapsCompatible/{z}/{y}/{x}", "© 內政部國土測繪中心 NLSC"],
  osm: ["https://tile.openstreetmap.org/{z}/{x}/{y}.png", "© OpenStreetMap contributors"],
};

async function fetchJson(url) {
  const answer = await fetch(url);
  if (!answer.ok) throw new Error(`${url}: ${answer.status}`);
  return answer.json();
}

function addBackground(map, words) {
  map.createPane("outline").style.zIndex = 150; // under the tiles
  const outline = L.geoJSON(null, {
    pane: "outline",
    interactive: false,
    attribution: words.credit,
    style: { color: "#9fb0bb", weight: 1, fillColor: "#f7f5ee", fillOpacity: 1 },
  }).addTo(map);
  fetchJson(words.outline).then((counties) => outline.addData(counties));
  const layers = { [words.plain]: L.layerGroup().addTo(map) };
  for (const [name, [url, attribution]] of Object.entries(TILES)) {
    layers[words[name]] = L.tileLayer(url, { attribution, maxZoom: 19, referrerPolicy: "origin" });
  }
  L.control.layers(layers).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
}

// Built from nodes, never from markup: names are users' text.
function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

function popup({ title, url, lines = [] }) {
  const box = element("div");
  box.append(element(url ? "a" : "strong", { textContent: title, ...(url && { href: url }) }));
  box.append(...lines.map((textContent) => element("div", { textContent })));
  return box;
}

const colours = {};
function colourOf(level) {
  if (!colours[level]) {
    const probe = document.body.appendChild(element("span", { className: `level-${level}` }));
    colours[level] = getComputedStyle(probe).getPropertyValue("--fill");
    probe.remove();
  }
  return colours[level];
}

// A record with a grade or a status shows it. The others are dots on a canvas, which holds thousands.
function marker({ properties }, position) {
  const { mark, level, size = 0, approximate, title, status } = properties;
  if (mark || status) {
    const className = `grade level-${level}${approximate ? " approximate" : ""}`;
    const html = element("span", { className, textContent: mark });
    if (status === "retired") html.classList.add(status);
    else if (status) html.append(element("span", { className: `sign ${status}` }));
    const icon = L.divIcon({ html, className: "", iconSize: [24, 24] });
    const rank = status === "retired" ? 0 : (status ? 6 : 0) + (Number.isInteger(level) ? level : 5);
    return L.marker(position, { icon, title, zIndexOffset: 1000 * rank });
  }
  return L.circleMarker(position, {
    radius: 3.5 + size * 0.8,
    fillColor: colourOf(level),
    fillOpacity: 0.95,
    color: "#17242e",
    opacity: approximate ? 1 : 0.3,
    weight: approximate ? 1.5 : 0.5,
    dashArray: approximate ? "2 2" : null,
  });
}

async function addRecords(map, frame) {
  const note = frame.parentElement.querySelector("[data-map-note]");
  try {
    const data = await fetchJson(frame.dataset.source);
    data.features.sort((a, b) => (a.properties.size ?? 0) - (b.properties.size ?? 0)); // worst on top
    const records = L.geoJSON(data, {
      pointToLayer: marker,
      style: ({ geometry }) => (geometry.type === "Point" ? {} : { color: colourOf("source"), weight: 5 }),
      onEachFeature: (feature, layer) => layer.bindPopup(() => popup(feature.properties)),
    }).addTo(map);
    const maxZoom = data.features.length > 1 ? 17 : 11; // a lone marker needs some coast around it
    if (data.features.length) map.fitBounds(records.getBounds(), { padding: [24, 24], maxZoom, animate: false });
    // From far out, the wharves of one port lie under one marker.
    records.on("click", ({ latlng, propagatedFrom }) => {
      if (propagatedFrom.feature.properties.mark && map.getZoom() < 11) map.setView(latlng, 13, { animate: false });
    });
    note.textContent = data.note;
    frame.dataset.drawn = data.features.length;
  } catch (error) {
    note.textContent = frame.dataset.failed;
    note.className = "alarm";
    throw error;
  }
}

// A click puts the position in a form's field.
function pickInto(map, input) {
  const pin = L.circleMarker([0, 0], { color: colourOf("source"), weight: 4 });
  map.on("click", ({ latlng }) => {
    const { lng, lat } = latlng.wrap();
    input.value = `${lng.toFixed(3)},${lat.toFixed(3)}`;
    input.dispatchEvent(new Event("input", { bubbles: true }));
    pin.setLatLng(latlng).addTo(map);
  });
}

for (const frame of document.querySelectorAll(".map")) {
  const map = L.map(frame, { preferCanvas: true, zoomSnap: 0.25, maxZoom: 19, scrollWheelZoom: false });
  map.fitBounds(TAIWAN);
  map.once("focus click", () => map.scrollWheelZoom.enable()); // until then the wheel scrolls the page
  addBackground(map, frame.dataset);
  if (frame.dataset.source) addRecords(map, frame);
  if (frame.dataset.pick) pickInto(map, document.getElementById(frame.dataset.pick));
}
