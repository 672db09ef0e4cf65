// @ts-check
// How the state of the day tells those that depend on it, which it does not import.

function signal() {
  /** @type {(() => void)[]} */
  const listeners = [];
  return {
    /** @param {() => void} listener */
    listen: (listener) => listeners.push(listener),
    send: () => listeners.forEach((listener) => listener()),
  };
}

// A step was added or undone, or the record is another.
export const recordChanged = signal();
// Anything on the screen may be out of date.
export const viewChanged = signal();
// Only the time, or whether an answer is awaited.
export const headlineChanged = signal();
