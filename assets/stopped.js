// If the server does not answer, the figures on screen are not those of the controls. Say so until it is back.
(() => {
  const NO_SERVER_BEHIND_PROXY = [502, 503, 504];
  const { fetch: send } = window;
  const root = document.documentElement;
  let watching = 0;

  function show(isStopped) {
    root.classList.toggle("is-stopped", isStopped);
    document.getElementById("stopped").hidden = !isStopped;
    clearInterval(watching);
    if (isStopped) watching = setInterval(() => send("./health").then(({ ok }) => ok && location.reload(), () => {}), 2000);
  }

  // Dash tells nobody when a request of its own fails.
  window.fetch = async (address, ...options) => {
    if (!String(address).includes("_dash-update-component")) return send(address, ...options);
    try {
      const response = await send(address, ...options);
      show(NO_SERVER_BEHIND_PROXY.includes(response.status));
      return response;
    } catch (error) {
      show(true);
      throw error;
    }
  };
})();
