// The browser's storage, which may be full or switched off. The page then goes on from memory.

export function stored(area, name) {
  let value = null;
  try {
    value = JSON.parse(window[area].getItem(name));
  } catch {
    // Nothing was kept.
  }
  return {
    get: () => value,
    set(next) {
      value = next;
      try {
        // Removed first, so that a value too large to keep does not leave an older one behind.
        window[area].removeItem(name);
        if (next !== null) window[area].setItem(name, JSON.stringify(next));
      } catch {
        // It lasts until the page is closed.
      }
    },
  };
}
