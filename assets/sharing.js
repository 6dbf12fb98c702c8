// Copying and downloading. A report carries this script too, so it asks nothing of Dash.
(() => {
  const explorer = (window.fertilityExplorer ??= {});

  /** Browsers offer no clipboard to a plain http address, which is what a classroom has. */
  function copyTheOldWay(content) {
    const fill = (event) => {
      event.preventDefault();
      for (const [type, text] of Object.entries(content)) event.clipboardData.setData(type, text);
    };
    document.addEventListener("copy", fill);
    const isCopied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    return isCopied;
  }

  /** `content` holds a text for each media type. */
  async function copy(button, content) {
    const label = (button.dataset.label ??= button.textContent);
    try {
      const blobs = Object.entries(content).map(([type, text]) => [type, new Blob([text], { type })]);
      if (blobs.length > 1) await navigator.clipboard.write([new ClipboardItem(Object.fromEntries(blobs))]);
      else await navigator.clipboard.writeText(content["text/plain"]);
    } catch {
      if (!copyTheOldWay(content)) return void window.prompt("Copy this:", content["text/plain"]);
    }
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = label), 1500);
  }

  /** Who can open an address on this host: those at this "computer", those on its "network", or "anyone". */
  explorer.reachOf = (host) => {
    if (/^(.*\.)?localhost$|^127(\.\d+){3}$|^0\.0\.0\.0$|^\[::1?\]$/.test(host)) return "computer";
    const isPrivate = /^(10\.\d+|192\.168|169\.254|172\.(1[6-9]|2\d|3[01]))(\.\d+){2}$|^\[f[cde]|^[\w-]+$|\.(local|lan|home|internal)$/;
    return isPrivate.test(host) ? "network" : "anyone";
  };

  function sayWhoCanOpen() {
    const [notice, reach] = [document.getElementById("link-reach"), explorer.reachOf(location.hostname)];
    if (!notice || reach === "anyone" || "published" in document.documentElement.dataset) return;
    for (const words of notice.querySelectorAll("[data-reach]")) words.hidden = words.dataset.reach !== reach;
    notice.hidden = false;
  }

  function save(file, name) {
    const href = URL.createObjectURL(file);
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  explorer.save = save;

  async function download(button) {
    const { download: format, block = "" } = button.dataset;
    if (explorer.isImage(format)) return save(await explorer.imageFile(block, format), `${block}.${format}`);
    // Posted, since a typed table can be longer than a server allows a URL to be.
    const fields = Object.fromEntries(new FormData(button.form ?? undefined));
    const body = new URLSearchParams({ ...fields, url: location.href, block, format });
    const response = await fetch("./download", { method: "POST", body });
    if (!response.ok) throw new Error(await response.text());
    save(await response.blob(), response.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1]);
    button.closest(":popover-open")?.hidePopover();
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-copy], [data-word], [data-download], [data-print]");
    for (const menu of document.querySelectorAll("details.menu[open]")) {
      if (button || !menu.contains(event.target)) menu.open = false;
    }
    if (!button) return;
    event.preventDefault();
    const { copy: source, word, download: format } = button.dataset;
    if (format) download(button).catch((error) => window.alert(`The download failed. ${error.message}`));
    else if (word) copy(button, explorer.tableForWord(word));
    else if (source) copy(button, { "text/plain": document.getElementById(source).textContent });
    else if (source === "") copy(button, { "text/plain": location.href }).then(sayWhoCanOpen);
  });
})();
