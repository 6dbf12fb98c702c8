// The Data page's panel for maps and published figures. It keeps the file, and sends it with each step.
(() => {
  class MapAttach extends HTMLElement {
    files = [];
    latest = 0;
    // Every pair that the user has made. The form shows only those of one census.
    pairs = new Map();

    connectedCallback() {
      this.addEventListener("submit", (event) => event.preventDefault());
      this.addEventListener("change", ({ target }) => {
        if (target.type === "file") {
          this.add([...target.files]);
          target.value = "";
        } else if (target.matches("select, #map-other-crs")) this.send("preview", target);
      });
      this.addEventListener("click", ({ target }) => {
        if (target.dataset.step && this.ariaBusy !== "true") this.send(target.dataset.step);
        if (target.dataset.suggests) target.closest("tr").querySelector("input").value = target.dataset.suggests;
      });
      for (const type of ["dragover", "dragleave", "drop"]) {
        this.addEventListener(type, (event) => {
          // Otherwise the page would take the file for a census.
          event.stopPropagation();
          event.preventDefault();
          this.classList.toggle("dragging", type === "dragover");
          if (type === "drop") this.add([...event.dataTransfer.files]);
        });
      }
    }

    part(id) {
      return this.querySelector(`#${id}`);
    }

    add(files) {
      if (!files.length) return;
      this.files = files;
      this.pairs.clear();
      this.part("map-panel").innerHTML = "";
      this.scrollIntoView({ block: "nearest" });
      if (files.reduce((sum, file) => sum + file.size, 0) <= this.dataset.largest) return void this.send("preview");
      this.part("map-error").textContent =
        `That is over the limit of ${this.dataset.largestText} for a map. Keep only the region that you need.`;
    }

    /** The form, with the pairs that the user has made. After another choice, only those that still fit count. */
    body(action, changed) {
      const body = new FormData(this.part("map-form") ?? undefined);
      if (changed?.matches("[data-starts-over]")) ["year", "names"].forEach((name) => body.delete(name));
      for (const input of this.querySelectorAll("[data-area]")) {
        if (input.value === input.defaultValue && !("chosen" in input.dataset)) continue;
        this.pairs.set(input.dataset.area, input.value);
        if (changed?.matches("select")) continue;
        body.append("area", input.dataset.area);
        body.append("place", input.value);
      }
      for (const [area, place] of this.pairs) {
        body.append("earlier_area", area);
        body.append("earlier_place", place);
      }
      body.set("action", action);
      for (const file of this.files) body.append("file", file);
      return body;
    }

    async send(action, changed) {
      const turn = ++this.latest;
      this.ariaBusy = "true";
      this.part("map-error").textContent = "";
      this.part("map-status").textContent = "Reading the file…";
      let answer;
      try {
        const response = await fetch("./_library/maps", { method: "POST", body: this.body(action, changed) });
        answer = await response.json();
      } catch {
        answer = { error: "The file could not be sent. Check that Fertility Explorer is running, and choose it again." };
      }
      if (turn !== this.latest) return;
      this.part("map-status").textContent = "";
      if (answer.error) this.part("map-error").textContent = answer.error;
      else {
        this.part("map-panel").innerHTML = answer.html;
        (this.part(changed?.id || "map-result") ?? this.part("map-result")).focus();
      }
      if (answer.isDone) this.dispatchEvent(new Event("library-changed", { bubbles: true }));
      this.ariaBusy = "false";
    }
  }
  customElements.define("map-attach", MapAttach);
})();
