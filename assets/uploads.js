// Sends files to this server as they are. Every file ends with an entry or an error, so none is dropped in silence.
(function (ns) {
  "use strict";

  async function send(file, kind, settings, history, before) {
    if (file.size > settings.mostBytes)
      return { name: file.name, error: `${file.name}: ${settings.tooLarge}` };
    try {
      await file.slice(0, 1).arrayBuffer(); // or a file that cannot be read would pass for a lost server
      const query = new URLSearchParams({ kind, before });
      const headers = { "X-Visitor": history.visitor, "X-File-Name": encodeURIComponent(file.name) };
      const response = await fetch(`${settings.uploadUrl}?${query}`, { method: "POST", headers, body: file });
      if (response.status >= 500)
        return { name: file.name, error: `${file.name}: the server failed to take this file. Try again.` };
      if (response.status === 413)
        return { name: file.name, error: `${file.name}: the file is past the size limit of this server.` };
      return await response.json();
    } catch {
      return {
        name: file.name,
        error: `${file.name}: could not be read. Check that it is a file, or a folder with files in it.`,
      };
    }
  }

  let queue = Promise.resolve();

  ns.upload = (files, kind, settings, history) => {
    if (!files.length) return;
    queue = queue.then(async () => {
      document.body.classList.add("uploading");
      const { now } = history;
      let before = now.example
        ? 0
        : now.files.reduce((sum, file) => sum + file.count - (file.without?.length ?? 0), 0);
      const results = [];
      for (const file of ns.bundled(files, settings.mostBytes)) {
        results.push(await send(file, kind, settings, history, before));
        before += results.at(-1).count ?? 0;
      }
      // The next batch must see the state that this one leaves.
      await new Promise((resolve) => {
        ns.uploadApplied = resolve;
        setTimeout(resolve, 30000);
        ns.setProps("uploaded", { data: { kind, results, time: Date.now() } });
      });
      document.body.classList.remove("uploading");
    });
  };

  // Dash has no plain file input, so each [data-upload] gets one here.
  ns.listenForFiles = (upload, settings) => {
    for (const label of document.querySelectorAll("[data-upload]")) {
      const input = Object.assign(document.createElement("input"), {
        type: "file",
        multiple: label.dataset.upload === "trees",
      });
      input.addEventListener("change", () => {
        upload([...input.files], label.dataset.upload);
        input.value = "";
      });
      label.append(input);
    }
    const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
    const dropping = (on) => document.body.classList.toggle("dropping", on);
    document.addEventListener("dragover", (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      dropping(true);
    });
    document.addEventListener("dragleave", (event) => event.relatedTarget || dropping(false));
    document.addEventListener("drop", (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      dropping(false);
      const kind = event.target.closest?.("[data-upload]")?.dataset.upload ?? "trees";
      ns.droppedFiles(event.dataTransfer, settings).then((files) => upload(files, kind));
    });
    const paste = (text) => text.trim() && upload([new File([text], "pasted")], "trees");
    document.addEventListener("paste", (event) => {
      if (event.target.closest?.("input, textarea")) return;
      if (event.clipboardData.files.length) upload([...event.clipboardData.files], "trees");
      else paste(event.clipboardData.getData("text"));
    });
    document
      .getElementById("paste-add")
      .addEventListener("click", () => paste(document.querySelector("#paste-dialog textarea").value));
  };
})((window.phylolayers ??= {}));
