const EARTH_RADIUS_M = 6_371_000;

/** Resolves to {lon, lat}, or to null if the device will not say. */
export function position() {
  return new Promise((resolve) => {
    if (!navigator.geolocation) return resolve(null);
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => resolve({ lon: coords.longitude, lat: coords.latitude }),
      () => resolve(null),
      { enableHighAccuracy: true, timeout: 15_000, maximumAge: 30_000 },
    );
  });
}

/** Those of the places that have a position, nearest first, each with its distance in metres. */
export function nearest(places, here) {
  const radians = (degrees) => (degrees * Math.PI) / 180;
  const metres = ({ lon, lat }) =>
    EARTH_RADIUS_M * Math.hypot(radians(lon - here.lon) * Math.cos(radians(here.lat)), radians(lat - here.lat));
  return places
    .filter(({ lon }) => lon !== null)
    .map((place) => ({ ...place, metres: metres(place) }))
    .sort((a, b) => a.metres - b.metres);
}

export const distance = (metres) => (metres < 1000 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(1)} km`);
