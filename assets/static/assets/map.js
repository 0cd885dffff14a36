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

// On a map, the four digits of D.E.R.&U. would pass for a number of assets.
const spaced = (mark = "") => (/^\d{4}$/.test(mark) ? [...mark].join("·") : mark);

// A record with a grade or a status shows it, and a cluster its count too. The others are dots on a
// canvas, which holds thousands.
function marker({ properties }, position) {
  const { mark, level, size = 0, approximate, title, status, count } = properties;
  if (mark || status || count) {
    const className = `grade level-${level}${approximate ? " approximate" : ""}`;
    const html = element("span", { className, textContent: spaced(mark) });
    if (count) html.append(element("span", { className: "count", textContent: `×${count.toLocaleString("en")}` }));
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

// A line or an area, in the colour of its `level`. `opacity` is a line's own, and an area's fill's.
function shapeStyle({ geometry, properties: { level = "source", opacity } }) {
  if (geometry.type === "Point") return {};
  const color = colourOf(level);
  if (geometry.type.endsWith("Polygon")) return { color, weight: 1, opacity: 0.6, fillOpacity: opacity ?? 0.25 };
  return { color, weight: 5, opacity: opacity ?? 1 };
}

function boundsOf([west, south, east, north]) {
  return L.latLngBounds([south, west], [north, east]);
}

function recordLayer(map, { features }) {
  const depth = ({ geometry, properties }) => (geometry.type === "Point" ? (properties.size ?? 0) : -1);
  features.sort((a, b) => depth(a) - depth(b)); // shapes at the bottom, the worst on top
  return L.geoJSON(features, {
    pointToLayer: marker,
    style: shapeStyle,
    onEachFeature({ properties, bbox }, layer) {
      if (properties.count && map.getZoom() < map.getMaxZoom()) {
        layer.on("click", () => map.fitBounds(boundsOf(bbox), { padding: [24, 24], animate: false }));
      } else if (properties.title) {
        layer.bindPopup(() => popup(properties));
        // From far out, the wharves of one port lie under one marker.
        layer.on("click", ({ latlng }) => {
          if (properties.mark && map.getZoom() < 11) map.setView(latlng, 13, { animate: false });
        });
      }
    },
  });
}

// Where there are too many to send, the first answer has a `bbox`, and each view is asked for.
async function addRecords(map, frame) {
  const note = frame.parentElement.querySelector("[data-map-note]");
  let records = L.layerGroup();
  let latest;
  async function draw(url) {
    latest = url;
    try {
      const data = await fetchJson(url);
      if (url !== latest) return null;
      let open;
      records.eachLayer((layer) => { if (layer.isPopupOpen()) open = layer.feature.properties.url; });
      records.remove();
      records = recordLayer(map, data).addTo(map);
      if (open) records.getLayers().find(({ feature }) => feature.properties.url === open)?.openPopup();
      note.textContent = data.note;
      note.className = "muted";
      frame.dataset.drawn = data.features.length;
      return data;
    } catch (error) {
      note.textContent = frame.dataset.failed;
      note.className = "alarm";
      throw error;
    }
  }
  const { features, bbox } = await draw(frame.dataset.source);
  if (bbox) {
    map.on("moveend", () => {
      const url = new URL(frame.dataset.source, location);
      url.searchParams.set("bbox", map.getBounds().toBBoxString());
      draw(url);
    });
  }
  const maxZoom = features.length > 1 ? 17 : 11; // a lone marker needs some coast around it
  if (features.length) map.fitBounds(bbox ? boundsOf(bbox) : records.getBounds(), { padding: [24, 24], maxZoom, animate: false });
}

// A click puts the position in a form's field or, for a trace, adds it. The map follows the field.
function pickInto(map, input, isTrace) {
  const drawn = L.layerGroup().addTo(map);
  function follow() {
    const pairs = input.value.matchAll(/(-?\d+(?:\.\d+)?)\s*[,，]\s*(-?\d+(?:\.\d+)?)/g);
    const places = [...pairs].map(([, lon, lat]) => [Number(lat), Number(lon)]);
    const style = { color: colourOf("source"), weight: 4, interactive: false };
    drawn.clearLayers().addLayer(L.polyline(places, style));
    for (const place of places) drawn.addLayer(L.circleMarker(place, { ...style, radius: isTrace ? 5 : 10 }));
  }
  if (isTrace) map.doubleClickZoom.disable();
  map.on("click", ({ latlng }) => {
    const { lng, lat } = latlng.wrap();
    const place = `${lng.toFixed(3)},${lat.toFixed(3)}`;
    if (input.value.trim().endsWith(place)) return; // a double click
    input.value = isTrace ? `${input.value.trim()} ${place}`.trim() : place;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
  input.addEventListener("input", follow);
  follow();
}

for (const frame of document.querySelectorAll(".map")) {
  const map = L.map(frame, { preferCanvas: true, zoomSnap: 0.25, maxZoom: 19, scrollWheelZoom: false });
  map.fitBounds(TAIWAN);
  map.once("focus click", () => map.scrollWheelZoom.enable()); // until then the wheel scrolls the page
  addBackground(map, frame.dataset);
  if (frame.dataset.source) addRecords(map, frame);
  if (frame.dataset.pick) pickInto(map, document.getElementById(frame.dataset.pick), "trace" in frame.dataset);
}
