// Finding the place: by its name, by where the tablet is, or by its QR label.

import { address, button, fill, h, labelled } from "../dom.js";
import * as packs from "../packs.js";
import { distance, nearest, position } from "../position.js";
import { ask } from "../server.js";
import { folded, t } from "../words.js";
import { assetName, unitName } from "./parts.js";

const SHOWN = 30;
const LABEL = /#\/asset\/\d+(\/[^/]+)?$/;

const row = ({ pack, unit, metres }, remote = false) =>
  h("a.item", { href: address("asset", pack.id, ...(unit ? [unit] : [])) },
    h("strong.grow", {}, assetName(pack), unit && ` · ${unitName(unit)}`),
    metres !== undefined && h("span", {}, distance(metres)),
    remote && h("span.tag.warning", {}, t("Not downloaded")),
  );

async function scan(place) {
  const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } });
  const video = h("video", { srcObject: stream, playsInline: true, muted: true });
  const detector = new BarcodeDetector({ formats: ["qr_code"] });
  fill(place, video);
  try {
    await video.play();
    while (video.isConnected) {
      const [label] = (await detector.detect(video)).map(({ rawValue }) => rawValue.match(LABEL)).filter(Boolean);
      if (label) [location.hash] = label;
      await new Promise((resolve) => setTimeout(resolve, 200));
    }
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}

export async function findScreen() {
  const downloaded = await packs.list();
  const places = downloaded.flatMap((pack) => [
    { pack, lon: pack.lon, lat: pack.lat },
    ...pack.units.map(({ code, lon, lat }) => ({ pack, unit: code, lon, lat })),
  ]);
  const results = h("div", {}, downloaded.slice(0, SHOWN).map((pack) => row({ pack })));
  const say = (text) => fill(results, h("p.help", {}, text));

  const search = async ({ target }) => {
    const typed = target.value;
    const words = folded(typed);
    const matches = ({ pack, unit }) =>
      unit ? folded(`${pack.code}-${unit}`).endsWith(words) : folded(`${pack.code} ${pack.name}`).includes(words);
    fill(results, places.filter((place) => (words || !place.unit) && matches(place)).slice(0, SHOWN).map((p) => row(p)));
    const found = words && (await ask(`field/assets/?page_size=${SHOWN}&q=${encodeURIComponent(typed)}`).catch(() => null));
    if (target.value !== typed) return;
    const others = (found?.results ?? []).filter(({ id }) => !downloaded.some((pack) => pack.id === id));
    results.append(...others.map((pack) => row({ pack }, true)));
    if (!results.children.length) say(found ? t("Nothing matches.") : t("Nothing on this tablet matches. Other assets need a connection."));
  };

  const nearby = async () => {
    say(t("Finding where you are…"));
    const here = await position();
    if (!here) return say(t("The tablet gave no position. Allow it, or move into the open."));
    const found = nearest(places, here).slice(0, SHOWN);
    if (found.length) fill(results, found.map((place) => row(place)));
    else say(t("Nothing on this tablet has a position."));
  };

  const byLabel = () => {
    const otherwise = () => say(t("This browser cannot scan here. Use the tablet's camera app on the label, or type the code under it."));
    if ("BarcodeDetector" in window) scan(results).catch(otherwise);
    else otherwise();
  };

  const element = h("div", {},
    h("h1", {}, t("Find a place")),
    h("div.row", {}, button("", nearby, t("Nearest")), button("", byLabel, t("Scan a label"))),
    labelled(t("Code or name"), h("input", { type: "search", oninput: search })),
    results,
  );
  return { element };
}
