// What the browser keeps: {version, work, earlier, extras, pane, homework}.
// A tab has a copy of its own, so that two tabs each come back to their own work.

const VERSION = 1;
const MOST_EARLIER = 5;

export class Shelf {
  constructor(key) {
    this.key = `backjump-lab:${key}`;
    this.kept = { version: VERSION, work: null, earlier: [], extras: [], pane: "derive", homework: "" };
    const text = attempt(() => sessionStorage.getItem(this.key) ?? localStorage.getItem(this.key));
    const found = attempt(() => JSON.parse(text));
    if (found?.version === VERSION) Object.assign(this.kept, found);
    // What a later release has written is not this one's to overwrite.
    else if (text) attempt(() => localStorage.setItem(`${this.key}:unread`, text));
  }

  // Returns whether the work is safe. Earlier work gives way to the present one.
  keep(changes) {
    Object.assign(this.kept, changes);
    for (let count = this.kept.earlier.length; count >= 0; count -= 1) {
      const text = JSON.stringify({ ...this.kept, earlier: this.kept.earlier.slice(0, count) });
      if (this.write(text)) return true;
    }
    return false;
  }

  write(text) {
    return attempt(() => {
      sessionStorage.removeItem(this.key);
      localStorage.setItem(this.key, text);
      attempt(() => sessionStorage.setItem(this.key, text));
      return true;
    });
  }

  // Puts work among the earlier ones, before another takes its place.
  setAside(work, comingBack) {
    const others = this.kept.earlier.filter((each) => each !== comingBack);
    this.kept.earlier = [work, ...others].filter(Boolean).slice(0, MOST_EARLIER);
  }
}

function attempt(job) {
  try {
    return job();
  } catch {
    return undefined;
  }
}
