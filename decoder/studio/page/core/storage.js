// What outlasts a reload. Each project has its own keys, since another may get the same port.

let project = "";

export function useProject(name) {
  project = name;
}

export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(`${project}\n${key}`));
  } catch {
    return null;
  }
}

/** Null forgets it. Gives false if the browser has no room, or allows no storage. */
export function remember(key, value) {
  try {
    if (value === null) localStorage.removeItem(`${project}\n${key}`);
    else localStorage.setItem(`${project}\n${key}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
