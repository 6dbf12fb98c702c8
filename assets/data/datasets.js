// The Data page's list of datasets, with their edit forms, and what the import's form shares with them.
(() => {
  const UNREACHABLE = "The server did not answer. Check that Fertility Explorer is still running.";

  /** Resolves to the server's answer. XMLHttpRequest, unlike fetch, tells how an upload is going. */
  function send(method, path, body, onProgress) {
    return new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open(method, `./_library/${path}`);
      request.responseType = "json";
      onProgress?.(0, request);
      request.upload.onprogress = ({ loaded, total }) => onProgress?.(loaded / total, request);
      request.onerror = request.onabort = () => reject(new Error(UNREACHABLE));
      request.onload = () => {
        if (request.status === 200) return resolve(request.response);
        const message = request.response?.error ?? `The server refused that (status ${request.status}).`;
        reject(Object.assign(new Error(message), { hasExpired: request.status === 410 }));
      };
      request.send(body);
    });
  }

  const cardOf = (name) => document.querySelector(`#datasets [data-name="${CSS.escape(name)}"]`);

  /** An edit form that is open stays, with whatever has been typed in it. */
  async function redrawDatasets(method = "GET", path = "datasets", body = null) {
    const answer = await send(method, path, body);
    const [list, form] = ["datasets", "edit-form"].map((id) => document.getElementById(id));
    const name = form?.closest("[data-name]").dataset.name;
    const top = form?.getBoundingClientRect().top;
    if (list) list.innerHTML = answer.html;
    if (form) cardOf(name)?.querySelector(".editor")?.append(form);
    if (form?.isConnected && top < innerHeight) scrollBy(0, form.getBoundingClientRect().top - top);
  }

  /** The id of the way to allow for mortality that filling in a control picks, if any. */
  function choiceMadeBy({ dataset, form }) {
    const isUnchosen = ["none", "keep"].includes(form?.elements.mortality?.value);
    return dataset.chooses ?? (isUnchosen ? dataset.offers : undefined);
  }

  (window.fertilityExplorer ??= {}).library = { send, redrawDatasets, choiceMadeBy };

  const addressOf = (name) => `datasets/${encodeURIComponent(name)}`;

  function tell(place, message, kind = "notice") {
    const notice = Object.assign(document.createElement("p"), { className: kind, textContent: message, role: "status" });
    place?.querySelector(".said").replaceChildren(notice);
  }

  async function openEditor({ edit: name, shows }) {
    const open = document.getElementById("edit-form");
    try {
      if (open?.closest("[data-name]").dataset.name !== name) {
        if (open && changedIn(open).length && !confirm("Leave the other dataset's changes unsaved?")) return;
        const { html } = await send("GET", `${addressOf(name)}/edit`);
        document.getElementById("edit-form")?.remove();
        cardOf(name).querySelector(".editor").innerHTML = html;
      }
      document.getElementById("edit-form").focus({ preventScroll: true });
      (document.getElementById(shows) ?? cardOf(name)).scrollIntoView();
    } catch (error) {
      tell(cardOf(name), error.message, "notice warning");
    }
  }

  function changedIn(form) {
    return [...form.querySelectorAll("input")].filter((input) =>
      ["checkbox", "radio"].includes(input.type) ? input.checked !== input.defaultChecked : input.value !== input.defaultValue,
    );
  }

  /** Only these controls are sent, so that saving cannot undo what was done elsewhere meanwhile. */
  function bodyOf(form, inputs) {
    const [all, body] = [new FormData(form), new FormData()];
    const names = new Set(inputs.filter(({ dataset }) => !("stored" in dataset)).map(({ name }) => name));
    const isOfMortality = (name) => form.querySelector(`.choice [name="${CSS.escape(name)}"]`);
    for (const name of new Set(all.keys())) {
      if (name === "census_date" || !(names.has(name) || name === "save_as" || (names.has("mortality") && isOfMortality(name)))) continue;
      for (const value of all.getAll(name)) body.append(name, value);
    }
    for (const { name, value, dataset } of inputs) {
      if (name === "census_date" || "stored" in dataset) body.append(name, value);
      if ("stored" in dataset) body.append(name.replace("shown", "stored"), dataset.stored);
      // Boxes that are all unticked would send nothing.
      if (name.startsWith("compared-")) body.append(name, "");
    }
    return body;
  }

  async function save(form, inputs, button) {
    button.disabled = true;
    form.querySelector("#edit-error").textContent = "";
    try {
      await redrawDatasets("POST", `datasets/${form.dataset.address}/edit`, bodyOf(form, inputs));
      return true;
    } catch (error) {
      form.querySelector("#edit-error").textContent = error.message;
      button.disabled = false;
      return false;
    }
  }

  async function saveEdit(form) {
    const name = form.elements.save_as?.value.trim() ?? form.closest("[data-name]").dataset.name;
    if (!(await save(form, changedIn(form), form.querySelector("#save-edit")))) return;
    form.remove();
    tell(cardOf(name), "Saved.");
    cardOf(name).querySelector("[data-edit]").focus();
  }

  async function merge(button) {
    const [form, spellings] = [button.form, JSON.parse(button.dataset.merge)];
    const inputs = [...button.closest("[data-group]").querySelectorAll("[data-stored]")].filter(({ value }) => spellings.includes(value));
    for (const input of inputs) input.value = button.dataset.into;
    // A dataset that comes with the program changes only when its copy is saved.
    if (form.elements.save_as) return Object.assign(button, { disabled: true, textContent: "Merged in the copy" });
    if (!(await save(form, inputs, button))) return;
    for (const input of inputs) input.defaultValue = input.value;
    button.textContent = "Merged";
  }

  /** Undo, bring back or delete. */
  async function change(button) {
    const card = button.closest("[data-name]");
    const { name } = card.dataset;
    button.disabled = true;
    try {
      await redrawDatasets(button.dataset.sends, addressOf(name) + button.dataset.path);
      cardOf(name)?.querySelector("#edit-form")?.remove();
      if (button.dataset.path === "?for_good") document.querySelector("census-import").forgetReportOf(name);
      if (button.dataset.says) tell(cardOf(name), button.dataset.says);
      const next = cardOf(name)?.querySelector("[data-undo]") ?? cardOf(name)?.querySelector("button");
      (next ?? document.getElementById("main")).focus({ preventScroll: !next });
    } catch (error) {
      button.disabled = false;
      tell(button.closest("dialog") ?? card, error.message, "notice warning");
    }
  }

  document.addEventListener("click", ({ target, detail }) => {
    // The second click of a double click would land on a redrawn Undo, and undo that.
    if (!target.closest?.(".data-page") || detail > 1) return;
    const { edit, ask, sends, addTo, recount } = target.dataset;
    if (edit) openEditor(target.dataset);
    if (target.dataset.merge) merge(target);
    if (sends) change(target);
    if (addTo || recount) document.querySelector("census-import").begin(target.dataset);
    if (ask !== undefined) {
      target.closest("[data-name]").querySelector(ask ? `dialog[data-asks=${ask}]` : "dialog:not([data-asks])").showModal();
    }
    if (target.matches("#edit-form [data-close]")) {
      target.closest(".dataset").querySelector("[data-edit]").focus();
      target.form.remove();
    }
  });
  document.addEventListener("input", ({ target }) => {
    const choice = target.form?.id === "edit-form" && choiceMadeBy(target);
    if (choice) document.getElementById(choice).checked = true;
  });
  document.addEventListener("submit", (event) => {
    if (event.target.id !== "edit-form") return;
    event.preventDefault();
    saveEdit(event.target);
  });
  document.addEventListener("library-changed", () => redrawDatasets());
})();
