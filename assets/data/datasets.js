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

  async function redrawDatasets(method = "GET", path = "datasets", body = null) {
    const answer = await send(method, path, body);
    const list = document.getElementById("datasets");
    if (list) list.innerHTML = answer.html;
    return answer;
  }

  /** The id of the way to allow for mortality that filling in a control picks, if any. */
  function choiceMadeBy({ dataset, form }) {
    const isUnchosen = ["none", "keep"].includes(form?.elements.mortality?.value);
    return dataset.chooses ?? (isUnchosen ? dataset.offers : undefined);
  }

  (window.fertilityExplorer ??= {}).library = { send, redrawDatasets, choiceMadeBy };

  const cardOf = (name) => document.querySelector(`.dataset[data-name="${CSS.escape(name)}"]`);

  function tell(card, message, kind) {
    const notice = Object.assign(document.createElement("p"), { className: kind, textContent: message, role: "status" });
    card.querySelector(".editor").append(notice);
  }

  async function openEditor({ edit: name, shows }) {
    for (const editor of document.querySelectorAll(".editor")) editor.replaceChildren();
    try {
      const { html } = await send("GET", `datasets/${encodeURIComponent(name)}/edit`);
      cardOf(name).querySelector(".editor").innerHTML = html;
      document.getElementById("edit-form").focus({ preventScroll: true });
      (document.getElementById(shows) ?? cardOf(name)).scrollIntoView();
    } catch (error) {
      tell(cardOf(name), error.message, "notice warning");
    }
  }

  async function saveEdit(form) {
    const name = form.elements.save_as?.value.trim() ?? form.closest(".dataset").dataset.name;
    const button = form.querySelector("#save-edit");
    button.disabled = true;
    try {
      await redrawDatasets("POST", `datasets/${form.dataset.address}/edit`, new FormData(form));
      tell(cardOf(name), "Saved.", "notice");
      cardOf(name).querySelector("[data-edit]").focus();
    } catch (error) {
      form.querySelector("#edit-error").textContent = error.message;
      button.disabled = false;
    }
  }

  function merge(button) {
    const spellings = JSON.parse(button.dataset.merge);
    for (const input of button.closest("[data-group]").querySelectorAll("input[list]")) {
      if (spellings.includes(input.value)) input.value = button.dataset.into;
    }
    Object.assign(button, { disabled: true, textContent: "Will merge" });
  }

  async function deleteDataset(button) {
    try {
      await redrawDatasets("DELETE", `datasets/${button.dataset.delete}`);
      document.getElementById("main").focus({ preventScroll: true });
    } catch (error) {
      button.closest("dialog").querySelector(".notice").textContent = error.message;
    }
  }

  document.addEventListener("click", ({ target }) => {
    if (!target.closest?.(".data-page")) return;
    if (target.dataset.edit) openEditor(target.dataset);
    if (target.dataset.merge) merge(target);
    if (target.dataset.delete) deleteDataset(target);
    if (target.matches("[data-ask]")) target.closest(".dataset").querySelector("dialog").showModal();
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
