// Dropped folders as files, and hundreds of files as a few uploads.
(function (ns) {
  "use strict";

  const MARK = "phylolayers bundle\n"; // as in _web/bundles.py
  const MOST_SINGLE = 12; // files that are sent one by one
  const INDEX_BYTES = 1024; // room for one file's entry in the index

  // A name that ends in a slash marks a folder.
  function bundle(files, name = `${files.length} files`) {
    const index = JSON.stringify(files.map((file) => [file.name, file.size]));
    return new File([MARK, index, "\n", ...files], name);
  }

  function bundled(files, mostBytes) {
    if (files.length <= MOST_SINGLE) return files;
    const isFolder = (file) => file.name.endsWith("/");
    const batches = [];
    let room = 0;
    for (const file of files.filter((file) => !isFolder(file))) {
      const size = file.size + INDEX_BYTES;
      if (size > room) {
        batches.push([]);
        room = mostBytes;
      }
      batches.at(-1).push(file);
      room -= size;
    }
    return [...batches.map((batch) => (batch.length > 1 ? bundle(batch) : batch[0])), ...files.filter(isFolder)];
  }

  async function filesIn(entry) {
    if (entry.isFile) {
      const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
      return [new File([file], entry.fullPath.split("/").slice(2).join("/"))];
    }
    const reader = entry.createReader();
    const entries = [];
    for (;;) {
      const more = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
      if (!more.length) break;
      entries.push(...more.filter(({ name }) => !name.startsWith(".")));
    }
    return (await Promise.all(entries.map(filesIn))).flat();
  }

  // What the server passes over by its name goes without its content, and so do replicates if there is no room.
  function lean(files, { notResults, replicates, mostBytes }) {
    const emptied = (all, pattern) => all.map((file) => (pattern.test(file.name) ? new File([], file.name) : file));
    const results = emptied(files, new RegExp(notResults, "i"));
    const size = results.reduce((sum, file) => sum + file.size + file.name.length + 20, 0);
    return size > mostBytes ? emptied(results, new RegExp(replicates)) : results;
  }

  // A folder that cannot be read, or is empty, goes on as it is, and so gets an error of its own.
  async function droppedFiles({ items, files }, settings) {
    const given = [...files];
    const entries = [...(items ?? [])].filter(({ kind }) => kind === "file").map((i) => i.webkitGetAsEntry());
    const found = given.map(async (file, index) => {
      const inside = entries[index]?.isDirectory ? await filesIn(entries[index]).catch(() => []) : [];
      return inside.length ? bundle(lean(inside, settings), `${file.name}/`) : file;
    });
    return Promise.all(found);
  }

  Object.assign(ns, { bundled, droppedFiles });
})((window.phylolayers ??= {}));
