// The way into a group, a difference or a branch, and back. Each step remembers the values that it replaced,
// and the room for rows, so that the way back leads to the same picture.
(function (ns) {
  "use strict";

  const PARTS = ["options", "style"];

  function merged(...patches) {
    return Object.fromEntries(
      PARTS.map((part) => [part, Object.assign({}, ...patches.map((patch) => patch[part]))]),
    );
  }

  // Returns the patch that keeps only the first `count` steps.
  function backTo(state, count) {
    const trail = state.trail ?? [];
    const undone = trail.slice(count).map((step) => step.before);
    return { ...merged(...undone.reverse()), trail: trail.slice(0, count), room: trail[count]?.room ?? state.room };
  }

  // A step of a `kind` takes the place of an earlier one of that kind, and of all that followed it.
  function entering(state, { label, kind }, patch) {
    const trail = state.trail ?? [];
    const same = kind ? trail.findIndex((step) => step.kind === kind) : -1;
    const back = backTo(state, same < 0 ? trail.length : same);
    const from = merged(state, back);
    const replaced = (part) => Object.keys(patch[part] ?? {}).map((name) => [name, from[part][name] ?? null]);
    const before = Object.fromEntries(PARTS.map((part) => [part, Object.fromEntries(replaced(part))]));
    return { ...patch, ...merged(back, patch), trail: [...back.trail, { label, kind, before, room: back.room }] };
  }

  function leaving(state, count, patch) {
    const back = backTo(state, count);
    return { ...patch, ...merged(back, patch), trail: back.trail, room: back.room };
  }

  Object.assign(ns, { leaving, entering });
})((window.phylolayers ??= {}));
