// Reads what components/publishing/parts.py wrote.
(() => {
  const site = (window.publishedSite ??= {});
  const scripts = new Map();
  const chunks = new Map();

  /** What `make` gives for this key, made once unless it fails. */
  function once(known, key, make) {
    if (!known.has(key)) known.set(key, make().catch((error) => (known.delete(key), Promise.reject(error))));
    return known.get(key);
  }

  const load = (name) =>
    new Promise((onload, fail) => {
      const src = `${document.documentElement.dataset.published}/${name}`;
      const onerror = () => fail(new Error(`${src} is missing. Reload the page.`));
      document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
    });

  function unpack(name) {
    const bytes = Uint8Array.from(atob(window.publishedChunks[name]), (letter) => letter.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
  }

  site.part = async ({ $part: reference }) => {
    const [chunk, place] = reference.split(".");
    const file = site.index.files[chunk];
    await once(scripts, file, () => load(file));
    return (await once(chunks, chunk, () => unpack(chunk)))[place];
  };

  site.readIndex = async () => (site.index = await unpack("index"));

  /** The item, with the parts that it refers to in their places. */
  site.whole = async function whole(item) {
    if (item === null || typeof item !== "object") return item;
    if (item.$part) return whole(await site.part(item));
    if (Array.isArray(item)) return item.some((one) => one && typeof one === "object") ? Promise.all(item.map(whole)) : item;
    return Object.fromEntries(await Promise.all(Object.entries(item).map(async ([key, one]) => [key, await whole(one)])));
  };
})();
