// What a page keeps in the browser. Each kind has a version, and what cannot be read is never written over.

export const STORED_VERSION = 1;

// `isWhole` says whether a value of this version has all its parts.
export function storedAs(name, isWhole) {
  const key = `waitorgo.${name}`;

  // Throws an error that has the `text`, and `isLater` if a later release wrote it.
  function parse(text) {
    let value;
    try {
      value = JSON.parse(text);
      if (value.format_version === STORED_VERSION && isWhole(value)) return value;
    } catch {
      // It is damaged, as below.
    }
    const isLater = value?.format_version > STORED_VERSION;
    throw Object.assign(new Error(isLater ? "was saved by a later release of waitorgo" : "is damaged, or is something else"), { text, isLater });
  }

  // A browser that forbids storage has nothing in it.
  function read() {
    let text;
    try {
      text = localStorage.getItem(key);
    } catch {
      return null;
    }
    return text === null ? null : parse(text);
  }

  // Whether it is now stored.
  function write(value) {
    try {
      read();
      localStorage.setItem(key, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  }

  return { key, parse, read, write, discard: () => localStorage.removeItem(key) };
}
