// Keeps every name readable: the state's room follows the picture's frame, whatever takes from it.
(function (ns) {
  "use strict";

  const SETTLE = 200; // ms after the last change of size
  const LEAST_GAIN = 3; // rows, which are worth another picture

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

    // A picture that fits stays as it is, unless the window changes size.
    check() {
      const { picture, history, shown, resized } = this;
      if (!shown?.picture || history.answered !== history.serial) return;
      this.resized = false;
      if (!shown.followsWindow) return void (resized && delete history.now.room);
      const { rows } = this;
      const { room } = history.now;
      if (resized || this.state !== history.now) [this.state, this.tooMany] = [history.now, 0];
      if (resized) return history.resize(rows);
      if (this.dragged) return;
      if (picture.scene.rows > rows) {
        this.tooMany = picture.scene.rows;
        return history.resize(Math.min(rows, room));
      }
      // Fewer rows may have a shorter key, which gives some of the room back.
      const between = Math.min(rows, Math.floor((room + this.tooMany) / 2));
      if (between >= room + LEAST_GAIN) history.resize(between);
    }
  }

  ns.RoomForRows = Room;
})((window.phylolayers ??= {}));
