// While the page is idle it fetches the pictures that one drag can give, so a drop is drawn at once.
(function (ns) {
  "use strict";

  const IDLE = 150; // ms after a picture, in which its panels are filled
  const quietFetch = window.fetch.bind(window); // nobody waits for these, so a lost one needs no message

  class Ahead {
    constructor(address, history) {
      Object.assign(this, { address, history, ready: new Map() });
    }

    stateWith(order) {
      const { now, visitor } = this.history;
      const others = Object.entries(now.options).filter(([name]) => name !== "root_order");
      const options = { ...Object.fromEntries(others), root_order: order };
      return JSON.stringify({ ...now, visitor, options, revision: this.revision });
    }

    // Fetches one order at a time, until the next picture or the next edit.
    async follow({ serial, likelyOrders = [], revision }) {
      // It is part of every key, since a search that improves the picture outdates the others' summaries.
      this.revision = revision;
      const states = (this.states = likelyOrders.map((order) => this.stateWith(order)));
      const wanted = () => this.states === states && this.history.serial === serial;
      for (const state of this.ready.keys()) if (!states.includes(state)) this.ready.delete(state);
      await new Promise((resolve) => setTimeout(resolve, IDLE));
      for (const order of likelyOrders) if (!wanted() || !(await this.fetch(order))) return;
    }

    // Gives nothing for a picture too large to be drawn in passing, which has no likely orders.
    async fetch(order) {
      const [body, states] = [this.stateWith(order), this.states];
      if (!this.ready.has(body) && states?.length && this.history.answered === this.history.serial) {
        const request = { method: "POST", headers: { "Content-Type": "application/json" }, body };
        const answer = await quietFetch(this.address, request)
          .then((response) => response.json())
          .catch(() => null);
        if (answer && this.states === states && !this.ready.has(body)) this.ready.set(body, answer);
      }
      return this.take(order);
    }

    take(order) {
      return this.ready.get(this.stateWith(order));
    }
  }

  ns.Ahead = Ahead;
})((window.phylolayers ??= {}));
