// Small values that outlast a reload. A browser that refuses to keep them loses only convenience.

/** @param {string} key @param {unknown} value */
export function remember(key, value) {
  try {
    localStorage.setItem(`arcfleet.driver.${key}`, JSON.stringify(value));
  } catch {
    // The storage is full or forbidden.
  }
}

/** @param {string} key @returns {unknown} */
export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(`arcfleet.driver.${key}`) ?? "null");
  } catch {
    return null;
  }
}
