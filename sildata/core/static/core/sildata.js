// Behaviour that every page shares.

htmx.onLoad((root) => {
  for (const select of root.querySelectorAll("select[data-search]:not(.tomselected)")) {
    new TomSelect(select, { maxOptions: 100, plugins: select.required ? [] : ["clear_button"] });
  }
});

// A page that cannot reach the server must not go on looking current.
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const aborted = detail.xhr.status === 0 && !detail.failed;
  if (!aborted) document.getElementById("offline").hidden = detail.xhr.status > 0 && detail.xhr.status < 500;
});
document.addEventListener("htmx:sendError", () => (document.getElementById("offline").hidden = false));

// Nobody reads a background tab, so it does not poll.
document.addEventListener("htmx:beforeRequest", (event) => {
  if (document.hidden && event.target.matches("[data-poll]")) event.preventDefault();
});

document.addEventListener("click", (event) => {
  const menu = document.querySelector(".account[open]");
  if (menu && !menu.contains(event.target)) menu.open = false;
});

document.querySelector("form.edit [aria-invalid]")?.scrollIntoView({ block: "center" });
