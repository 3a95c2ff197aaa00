// Behaviour that every page shares.

// With its usual delay, a quick Enter picks from the list as it was, and a quick Tab is pulled back.
const AT_ONCE = { refreshThrottle: 0 };

htmx.onLoad((root) => {
  for (const select of root.querySelectorAll("select[data-search]:not(.tomselected)")) {
    makePicker(select, { maxOptions: 100, plugins: select.required ? [] : ["clear_button"] });
  }
  for (const select of root.querySelectorAll("select[data-lookup]:not(.tomselected)")) lookUp(select);
});

// After Back, the browser may refill a list that its picker has already drawn. The picker must show what is sent.
addEventListener("pageshow", () => {
  for (const select of document.querySelectorAll("select.tomselected")) {
    const chosen = [...select.selectedOptions].map(({ value }) => value).filter(Boolean);
    if (String(chosen) !== String(select.tomselect.items)) select.tomselect.setValue(chosen, true);
  }
});

function makePicker(select, settings) {
  const picker = new TomSelect(select, { ...AT_ONCE, ...settings });
  // Whoever types a whole name and goes on, perhaps straight to Save, has chosen it.
  picker.wrapper.addEventListener("blur", () => {
    const typed = picker.inputValue().toLowerCase();
    const named = Object.values(picker.options).find(({ text }) => text.trim().toLowerCase() === typed);
    if (typed && named && document.hasFocus()) picker.addItem(named.value);
  }, true);
}

function lookUp(select) {
  const { lookup, key, details } = select.dataset;
  const at = (row, path) => path.split(".").reduce((value, name) => value?.[name], row);
  const option = (row) => ({
    // An option's value cannot carry a line break; `Lookup` in forms.py turns these back.
    value: String(row[key]).replaceAll("\n", "\ufdd0").replaceAll("\r", "\ufdd1"),
    text: row[key],
    detail: details.split(" ").map((path) => at(row, path)).filter(Boolean).join(", "),
  });
  makePicker(select, {
    plugins: select.multiple ? ["remove_button"] : select.required ? [] : ["clear_button"],
    placeholder: lookup ? "Type to search…" : "Choose the plant first",
    hidePlaceholder: true,
    searchField: ["text", "detail"],
    preload: "focus",
    closeAfterSelect: true,
    onItemAdd() { this.setTextboxValue(""); },
    load(query, done) {
      if (!lookup) return done();
      const url = new URL(lookup, location);
      url.searchParams.set("q", query);
      url.searchParams.set("page_size", 50);
      fetch(url).then((answer) => answer.json()).then((page) => done(page.results.map(option)), () => done());
    },
    render: { option: (row, escape) => `<div>${escape(row.text)} <span class="text-secondary">${escape(row.detail ?? "")}</span></div>` },
  });
}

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

// A notice at the top must be read first.
if (!document.querySelector("main > .alert-warning")) document.querySelector("form.edit [aria-invalid]")?.scrollIntoView({ block: "center" });
