// While a file is read or a picture made for long, says at which step the server is.
(function (ns) {
  "use strict";

  const EVERY = 400; // ms
  const PATIENCE = 1000; // ms of work that need no word
  const quietFetch = window.fetch.bind(window); // nobody waits for these, so a lost one needs no message

  ns.showWork = (address, history) => {
    const box = document.getElementById("working");
    const isBusy = () => document.body.matches(".rendering, .uploading") && document.getElementById("offline").hidden;
    let [since, asking, step] = [null, false, ""];
    setInterval(async () => {
      since = isBusy() ? (since ?? Date.now()) : null;
      box.hidden = since === null || Date.now() - since < PATIENCE;
      if (box.hidden) return void (step = "");
      box.textContent = `${step || "Working"} (${Math.round((Date.now() - since) / 1000)} s)`;
      if (asking) return;
      asking = true;
      const answer = await quietFetch(address, { headers: { "X-Visitor": history.visitor } }).catch(() => null);
      step = answer?.ok ? await answer.text() : "";
      asking = false;
    }, EVERY);
  };
})((window.phylolayers ??= {}));
