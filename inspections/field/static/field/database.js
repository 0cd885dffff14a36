// The device's database. Unsent surveys live here across updates of the app, so a store is never
// renamed or emptied: add one, and raise VERSION.

const NAME = "caisson-field";
const VERSION = 1;
const STORES = [
  "meta", // session, guide
  "packs", // assets as last downloaded, by id
  "surveys", // by id
  "snapshots", // the pack that each survey began with, by the survey's id
  "files", // photos, by id, as bytes: Safari has lost Blobs
  "thumbnails",
];

let connection = null;

function connect() {
  connection ??= new Promise((resolve, reject) => {
    const opening = indexedDB.open(NAME, VERSION);
    opening.onupgradeneeded = () => {
      const database = opening.result;
      for (const name of STORES) {
        if (!database.objectStoreNames.contains(name)) database.createObjectStore(name);
      }
    };
    opening.onsuccess = () => {
      opening.result.onversionchange = () => opening.result.close();
      resolve(opening.result);
    };
    opening.onerror = () => reject(opening.error);
  });
  return connection;
}

/** The result of one request, within a transaction. */
export function answer(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function attempt(names, mode, work) {
  const transaction = (await connect()).transaction(names, mode, { durability: "strict" });
  const committed = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error ?? new DOMException("", "AbortError"));
  });
  committed.catch(() => {}); // it is awaited below, unless `work` fails first
  try {
    const stores = Object.fromEntries(names.map((name) => [name, transaction.objectStore(name)]));
    const result = await work(stores);
    if (mode === "readwrite") transaction.commit?.(); // or it would wait for this page to see each answer
    await committed;
    return result;
  } catch (error) {
    try {
      transaction.abort();
    } catch {
      // It has ended already.
    }
    throw error;
  }
}

// A browser may close the connection at any time, as Safari does in the background.
async function run(names, mode, work) {
  try {
    return await attempt(names, mode, work);
  } catch (error) {
    if (error?.name === "QuotaExceededError") throw error;
    connection?.then((database) => database.close(), () => {});
    connection = null;
    return attempt(names, mode, work);
  }
}

/** Resolves once all that `work` wrote is on the disk. `work` may be run twice. */
export const write = (names, work) => run(names, "readwrite", work);
export const get = (name, key) => run([name], "readonly", (stores) => answer(stores[name].get(key)));
export const all = (name) => run([name], "readonly", (stores) => answer(stores[name].getAll()));
export const put = (name, key, value) => write([name], (stores) => void stores[name].put(value, key));
