// The picture follows a dragged root, so the drop has little left to do.
(function (ns) {
  "use strict";

  const DWELL = 30; // ms; a place that the root only passes is not drawn

  class Preview {
    constructor(ahead, picture) {
      Object.assign(this, { ahead, picture });
    }

    draw(data) {
      if (data !== this.drawn) this.picture.show((this.drawn = data));
    }

    // Takes the server's picture. After a drop it is mostly the one that is there already.
    arrive(data) {
      if (this.early && JSON.stringify(data) === JSON.stringify(this.drawn)) this.drawn = data;
      this.draw((this.kept = data));
      this.early = false;
    }

    async reach(order) {
      this.order = order;
      await new Promise((resolve) => setTimeout(resolve, DWELL));
      if (this.order !== order) return;
      const isKept = order.join() === this.kept.trees.map((tree) => tree.number).join();
      const data = isKept ? this.kept : (await this.ahead.fetch(order))?.picture;
      if (data && this.order === order) this.draw(data);
    }

    // Keeps a picture that was fetched ahead, or without one goes back to the picture before the drag.
    end(data) {
      this.order = null;
      if (data) Object.assign(this, { kept: data, early: true });
      this.draw(this.kept);
    }
  }

  ns.Preview = Preview;
})((window.phylolayers ??= {}));
