// Keeps every name readable: the state's room follows the picture's frame, whatever takes from it.
(function (ns) {
  "use strict";

  const SETTLE = 200; // ms after the last change of size

  class Room {
    constructor(picture, history) {
      Object.assign(this, { picture, history });
      new ResizeObserver(() => this.later()).observe(picture.frame);
      window.addEventListener("resize", () => {
        this.resized = true;
        this.later();
      });
    }

    // The rows that the present scene has room for, under the notices and above the key as they stand.
    get rows() {
      const { picture } = this;
      picture.measure();
      return Math.max(Math.floor((picture.height - ns.NAME_SIZE) / (ns.LEAST_ROW * picture.rowHeight)), 4);
    }

    follow(shown) {
      // A drag never changes the rows.
      this.dragged = Boolean(this.history.now.options.root_order) && shown.beside === this.shown?.beside;
      this.shown = shown;
      this.check();
    }

    later() {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.check(), SETTLE);
    }

    // Only a new size of the window gives more rows, so that closing a notice leaves the picture as it is.
    check() {
      const { picture, history, shown, resized } = this;
      if (!shown?.picture || history.answered !== history.serial) return;
      this.resized = false;
      if (!shown.followsWindow) return void (resized && delete history.now.room);
      const { rows } = this;
      if (resized) history.resize(rows);
      else if (!this.dragged && picture.scene.rows > rows) history.resize(Math.min(rows, history.now.room));
    }
  }

  ns.RoomForRows = Room;
})((window.phylolayers ??= {}));
