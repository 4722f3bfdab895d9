// Dash gives no sign of a request that is lost or fails. Here each one says so, and a lost one is sent again
// when the server is back, so whatever the user asked for still happens.
(function (ns) {
  "use strict";

  const PAUSE = 1000; // ms between two knocks on a server that is gone
  const PATIENCE = 6000; // ms that a request may take before we knock, and that a knock may take
  const MOST_TRIES = 3; // a request that keeps ending a living server is given up
  const GONE = "The server does not answer. Nothing is lost: this page carries on when it is back.";
  const FAILED = "The server failed at this step. Your trees are still loaded. Try again, or undo.";

  const plainFetch = window.fetch.bind(window);
  const latest = new Map(); // for each callback, its latest request while that is under way
  let knockAt, returning;

  const pause = () => new Promise((resolve) => setTimeout(resolve, PAUSE));
  const isGone = (response) => !response || [502, 503, 504].includes(response.status);

  // A popover, shown afresh, stands above an open dialog too.
  function say(text) {
    const box = document.getElementById("offline");
    if (!box) return;
    box.popover = "manual";
    box.hidePopover?.();
    box.hidden = !text;
    box.textContent = text;
    if (text) box.showPopover?.();
  }

  async function answers() {
    const knock = { method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(PATIENCE) };
    return !isGone(await plainFetch(knockAt, knock).catch(() => null));
  }

  function whenBack() {
    say(GONE);
    returning ??= (async () => {
      do await pause();
      while (!(await answers()));
      returning = null;
      say("");
    })();
    return returning;
  }

  async function sent(address, options) {
    const watch = setInterval(async () => returning || (await answers()) || whenBack(), PATIENCE);
    try {
      return await plainFetch(address, options);
    } catch {
      return null;
    } finally {
      clearInterval(watch);
    }
  }

  // Returns the outputs of the callback that a request is for. Only this reads Dash's private request body, and
  // tests/web/test_hosting.py fails when that changes. Dash's hooks see no lost request, and cannot send one again.
  function callbackOf(options) {
    return typeof options?.body === "string" && options.body.match(/"output":"(?:[^"\\]|\\.)*"/)?.[0];
  }

  async function patientFetch(address, options) {
    const callback = callbackOf(options);
    if (!callback) return answered(address, options);
    latest.set(callback, options);
    const superseded = () => latest.get(callback) !== options;
    return answered(address, options, superseded).finally(() => superseded() || latest.delete(callback));
  }

  async function answered(address, options, superseded) {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const response = await sent(address, options);
      if (!isGone(response)) {
        if (response.status >= 500) say(FAILED);
        return response;
      }
      await whenBack();
      if (superseded?.()) return new Response(null, { status: 204 });
    }
    say(FAILED);
    return new Response(null, { status: 500 });
  }

  ns.isAsking = (output) => [...latest.keys()].some((callback) => callback.includes(output));

  // `address` is a small file of the server's.
  ns.watchConnection = (address) => {
    knockAt = address;
    window.fetch = patientFetch;
    document.addEventListener("pointerdown", () => returning || say(""));
  };
})((window.phylolayers ??= {}));
