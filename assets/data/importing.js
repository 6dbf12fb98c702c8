// Adding a census. The server keeps each import's state and draws its form; this sends files and edits to it.
(() => {
  const REMEMBERED = "fertility-explorer-import";
  const FIRST_POLL_MILLISECONDS = 40;
  const POLL_MILLISECONDS = 200;
  const MAP_FILE = /\.(geojson|topojson|gpkg|shp|kml|kmz)$/i;
  const MAP_TEXT = /"type"\s*:\s*"(Feature|FeatureCollection|Topology)"/;
  const { send, redrawDatasets, choiceMadeBy } = window.fertilityExplorer.library;
  // The server keeps no census after its import. These let a second count go on without another drop,
  // even after a visit to another page.
  const censusFiles = new Map();

  function passToMaps(files) {
    document.querySelector("map-attach").add(files);
  }

  async function isMap(file) {
    return MAP_FILE.test(file.name) || (/\.json$/i.test(file.name) && MAP_TEXT.test(await file.slice(0, 100000).text()));
  }

  /** The files of the last import, unless one has been changed or moved since: the browser then refuses it. */
  async function sameFiles() {
    const files = [...censusFiles.values()];
    try {
      await Promise.all(files.map((file) => file.slice(0, 1).arrayBuffer()));
      return files;
    } catch {
      censusFiles.clear();
      return [];
    }
  }

  class CensusImport extends HTMLElement {
    token = null;
    queue = Promise.resolve();
    waiting = 0;
    // Controls changed since the form was last sent. They outlive the redraw that answers it.
    edited = new Set();
    isImporting = false;
    // Whether to go straight on to counting, once the file that was asked for has come.
    countsAtOnce = false;

    connectedCallback() {
      const on = (type, handle) => this.addEventListener(type, handle.bind(this));
      on("click", this.clicked);
      on("input", this.typed);
      on("change", this.changed);
      on("submit", (event) => {
        event.preventDefault();
        this.enqueue(() => this.part("start-import") && this.submit("import"));
      });
      on("keydown", (event) => {
        // Enter after a correction should apply it, and not start the import.
        if (event.key !== "Enter" || !event.target.matches("input[data-rereads]")) return;
        event.preventDefault();
        this.changed(event);
      });
      this.token = sessionStorage.getItem(REMEMBERED);
      if (this.token) this.enqueue(async () => this.follow(await send("GET", `imports/${this.token}`)));
    }

    part(id) {
      return this.querySelector(`#${id}`);
    }

    remember(token) {
      this.token = token;
      if (token) sessionStorage.setItem(REMEMBERED, token);
      else sessionStorage.removeItem(REMEMBERED);
    }

    /** One thing at a time, each on the form as the last one left it. */
    enqueue(task) {
      this.waiting += 1;
      this.ariaBusy = "true";
      this.queue = this.queue.then(async () => {
        try {
          if (this.isCancelled) return;
          await task();
        } catch (error) {
          if (error.hasExpired) this.clear();
          if (!this.isCancelled) this.part("import-error").textContent = error.message;
        } finally {
          this.waiting -= 1;
          if (this.waiting) return;
          this.ariaBusy = "false";
          this.isCancelled = false;
          this.part("import-progress").hidden = true;
        }
      });
    }

    clicked(event) {
      const { target } = event;
      if (event.detail > 1 && target.closest("button")) return event.preventDefault();
      if (target.dataset.control) return this.goTo(target.dataset.control);
      if (target.dataset.again) return this.again(target.dataset.again, target.name ? { [target.name]: target.value } : {});
      if (target.matches("[data-same-files]")) return this.again("preview");
      const button = target.closest("button[data-action]");
      if (!button) return;
      if (button.name === "remove") censusFiles.delete(button.dataset.file);
      const { action, thenDownload } = button.dataset;
      if (action === "cancel") return this.cancel();
      if (action === "discard") return this.enqueue(() => this.forget());
      this.enqueue(async () => {
        await this.submit(action, button.name ? { [button.name]: button.value } : {});
        if (thenDownload) Object.assign(document.createElement("a"), { href: thenDownload, download: "" }).click();
      });
    }

    /** The server discards it with a dataset that is deleted for good. */
    forgetReportOf(name) {
      if (this.part("import-done")?.dataset.dataset === name) this.clear();
    }

    /** From a dataset's card: add a census to it, or count one of its own again. */
    begin({ addTo, recount, recipe, assigns }) {
      this.enqueue(async () => {
        // Files that are waiting are what the user means to add.
        if (recount || !this.part("sample") || this.part("import-add_to").selectedOptions[0].dataset.recounts) {
          if (this.part("sample") && !confirm("Give up the import that is under way?")) return;
          await this.forget();
          const query = recount ? `?${new URLSearchParams({ recount, recipe })}` : "";
          this.remember((await send("POST", `imports${query}`)).token);
        }
        this.countsAtOnce = assigns !== undefined;
        if (addTo && this.part("import-add_to")) this.part("import-add_to").value = addTo;
        await this.submit(this.part("sample") ? "preview" : "save", addTo ? { add_to: addTo } : {});
        this.scrollIntoView({ block: this.part("sample") ? "end" : "center" });
      });
    }

    /** From the report, go back to the form, or straight on to counting the same files again. */
    again(action, extra = {}) {
      this.enqueue(async () => {
        this.countsAtOnce = action === "import";
        await this.submit("preview", extra);
        const files = await sameFiles();
        if (files.length) await this.upload(files, "census");
      });
    }

    /** Lead the user to the control that would put a fault right, bringing the form back if need be. */
    goTo(id) {
      if (!this.part("sample")) this.again("preview");
      const show = () => {
        const control = document.getElementById(id);
        control?.closest("details")?.setAttribute("open", "");
        control?.scrollIntoView({ block: "center" });
        control?.focus({ preventScroll: true });
      };
      this.enqueue(show);
    }

    typed({ target }) {
      if (target.type !== "file" && target.id) this.edited.add(target.id);
      const choice = choiceMadeBy(target);
      if (choice) this.tick(choice);
      this.offerToReplace();
    }

    tick(id) {
      this.part(id).checked = true;
      this.edited.add(id);
    }

    changed({ target }) {
      if (target.type === "file") {
        this.add([...target.files], target.dataset.role);
        target.value = "";
      } else if (target.matches("[data-rereads], select[data-action]")) {
        this.edited.add(target.id);
        const action = target.dataset.action ?? "preview";
        this.enqueue(() => this.edited.has(target.id) && this.submit(action));
      }
    }

    offerToReplace() {
      const name = this.part("import-name");
      if (!name) return;
      const isUsed = JSON.parse(name.dataset.used).includes(name.value.trim());
      this.part("replace").hidden = !isUsed;
      if (!isUsed) this.part("import-replace").checked = false;
    }

    add(files, role) {
      if (!files.length) return;
      this.enqueue(async () => {
        if (role === "census" && (await Promise.all(files.map(isMap))).includes(true)) return passToMaps(files);
        if (this.dataset.stage === "done") await this.forget();
        await this.upload(files, role);
      });
    }

    async upload(files, role) {
      this.say("");
      if (files.reduce((sum, file) => sum + file.size, 0) > this.dataset.largest) {
        throw new Error(`That is over the browser's limit of ${this.dataset.largestText}. Zip it, or use the command line.`);
      }
      if (!this.token) this.remember((await send("POST", "imports")).token);
      for (const file of files) {
        const kind = role === "census" && /\.json$/i.test(file.name) ? "settings" : role;
        const path = `imports/${this.token}/${kind}?name=${encodeURIComponent(file.name)}`;
        const { name } = await send("PUT", path, file, (share, request) => {
          this.request = request;
          this.showProgress(`Uploading ${file.name}`, share);
        });
        if (kind === "census") censusFiles.set(name, file);
      }
      if (role === "life_table") this.tick("mortality-life_table");
      await this.submit("preview");
      if (this.querySelector("[data-for-areas]")) {
        await this.forget();
        passToMaps(files);
      } else if (this.countsAtOnce && !this.isCancelled && this.part("start-import")) {
        this.countsAtOnce = false;
        await this.submit("import");
      }
    }

    say(message) {
      this.part("import-said").textContent = message;
      this.part("import-error").textContent = "";
    }

    async submit(action, extra = {}) {
      const form = this.part("import-form");
      const body = new URLSearchParams([...(form ? new FormData(form) : []), ...Object.entries(extra)]);
      this.say("");
      this.isImporting = action === "import";
      const sent = this.edited;
      this.edited = new Set();
      const state = await send("POST", `imports/${this.token}?action=${action}`, body).catch((error) => {
        this.isImporting = false;
        for (const id of sent) this.edited.add(id);
        throw error;
      });
      await this.follow(state);
    }

    async follow(state) {
      for (let wait = FIRST_POLL_MILLISECONDS; !("html" in state); wait *= 1.5) {
        if (!this.isConnected || this.isCancelled) return;
        this.dataset.stage = state.stage;
        this.isImporting = state.stage === "import";
        if (state.stage === "import") this.showProgress(state.step, state.share);
        else this.showProgress("Reading the first rows");
        await new Promise((resolve) => setTimeout(resolve, Math.min(wait, POLL_MILLISECONDS)));
        if (this.isCancelled) return;
        state = await send("GET", `imports/${this.token}`);
      }
      if (this.isCancelled) return;
      this.isImporting = false;
      this.dataset.stage = state.stage;
      this.redraw(state.html);
      if (state.stage === "done") await redrawDatasets();
    }

    showProgress(step, share) {
      const bar = this.querySelector("progress");
      if (share > 0) bar.value = share;
      else bar.removeAttribute("value");
      this.part("import-step").textContent = step;
      this.part("import-progress").hidden = false;
    }

    /** Replace the form, keeping the user's place in it and whatever they have changed meanwhile. */
    redraw(html) {
      const panel = this.part("import-panel");
      const find = (id) => document.getElementById(id);
      const focused = panel.contains(document.activeElement) ? document.activeElement : null;
      const unfolded = [...panel.querySelectorAll("details[open]")];
      const scrolled = unfolded.map((details) => details.querySelector(".scroller")?.scrollTop);
      const kept = [...this.edited, "import-replace"].map(find).filter(Boolean);
      // A box whose dialog is open will get its file once it has left the page.
      for (const box of panel.querySelectorAll("[type=file]")) box.onchange = (event) => this.changed(event);
      panel.innerHTML = html;
      for (const old of kept) Object.assign(find(old.id) ?? {}, { value: old.value, checked: old.checked });
      unfolded.forEach(({ id }, index) => {
        if (!find(id)) return;
        find(id).open = true;
        find(id).querySelector(".scroller")?.scrollTo(0, scrolled[index]);
      });
      this.offerToReplace();
      if (censusFiles.size) find("same-files")?.removeAttribute("hidden");
      const news = find("import-problem") ?? find("import-done") ?? find("import-wanted");
      const same = find(focused?.id);
      if (news) {
        news.focus({ preventScroll: true });
        news.scrollIntoView({ block: "center" });
      } else if (same) {
        same.focus({ preventScroll: true });
        if (typeof focused.selectionStart === "number") same.setSelectionRange(focused.selectionStart, focused.selectionEnd);
      }
    }

    /** Only the server can say whether an import was stopped in time. */
    cancel() {
      this.isCancelled = this.waiting > 0;
      this.request?.abort();
      this.ariaBusy = "true";
      const finish = async () => {
        const state = await this.forget(this.isImporting ? "?cancel" : "");
        if (state?.html) await this.follow(state);
        if (!state?.html) this.say("Cancelled, nothing changed.");
        else if (state.stage === "done") this.say("It had already finished. Its card below can undo or delete it.");
      };
      this.queue = this.queue.then(() => this.enqueue(finish));
    }

    async forget(query = "") {
      const state = this.token && await send("DELETE", `imports/${this.token}${query}`).catch((error) => {
        if (!error.hasExpired) throw error;
      });
      if (state?.html) return state;
      this.clear();
    }

    clear() {
      this.remember(null);
      this.edited.clear();
      censusFiles.clear();
      this.isImporting = this.countsAtOnce = false;
      delete this.dataset.stage;
      this.part("import-panel").innerHTML = "";
      this.say("");
    }
  }
  customElements.define("census-import", CensusImport);

  // A file dropped anywhere on the page is meant for it; the browser would otherwise leave to show the file.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      const importer = document.querySelector("census-import");
      if (event.target.matches?.("#edit-form [type=file]")) return;
      if (!importer || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      importer.classList.toggle("dragging", type === "dragover");
      const role = event.target.closest?.(".choice, .field, .classes")?.querySelector("[data-role]")?.dataset.role;
      if (type === "drop") importer.add([...event.dataTransfer.files], role ?? "census");
    });
  }
})();
