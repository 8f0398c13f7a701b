// What has happened in the present recording, in bounded memory.

const MOST = { window: 1200, rep: 100, reading: 2400, marker: 50 }; // Ten minutes of windows.

export class History {
  window = [];
  rep = [];
  reading = [];
  marker = [];

  add(events) {
    for (const event of events) this[event.type].push(event);
    for (const [type, most] of Object.entries(MOST)) {
      this[type].splice(0, this[type].length - most);
    }
  }

  get channelNames() {
    return Object.keys(this.window.at(-1)?.channels ?? {});
  }

  get latestSet() {
    return this.rep.slice(-(this.rep.at(-1)?.number ?? 0));
  }

  /** The latest value that `pick` finds in a window, if it is no older than `within_s`. */
  recent(pick, within_s) {
    const now_s = this.window.at(-1)?.t_s;
    const found = this.window.findLast((w) => now_s - w.t_s > within_s || pick(w) != null);
    return found && now_s - found.t_s <= within_s ? pick(found) : null;
  }
}
