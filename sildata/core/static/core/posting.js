// Forms are sent once, and what was typed into them outlives the session.

// Long enough for any double click. After it, someone who has stopped a slow request can try again.
const SEND_AGAIN_AFTER_MS = 10_000;
const sentAt = new WeakMap();
let hasTyped = false;

// The second click of a double click may also land on a button that the first has just brought up.
document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (event.detail > 1 && button?.type === "submit" && button.form) event.preventDefault();
}, true);

// Many pages could not give a refused reason back. The limit is MAX_REASON in text_rules.py.
const MAX_REASON = 2000;
document.addEventListener("submit", (event) => {
  const reason = event.target.elements.reason;
  const length = [...(reason?.value ?? "")].length;
  if (length <= MAX_REASON) return;
  event.preventDefault();
  event.stopPropagation();
  reason.setCustomValidity(`The reason has ${length.toLocaleString("en")} characters. The limit is ${MAX_REASON.toLocaleString("en")}.`);
  reason.reportValidity();
  reason.addEventListener("input", () => reason.setCustomValidity(""), { once: true });
}, true);

// A browser sends a half-typed date or time as empty, so the server would store none and could not say so.
document.addEventListener("submit", (event) => {
  const unfinished = [...event.target.elements].find(({ validity }) => validity?.badInput);
  if (!unfinished) return;
  event.preventDefault();
  event.stopPropagation();
  unfinished.reportValidity();
}, true);

// The answer replaces these inputs, and with them whatever was typed while it was on its way.
document.addEventListener("htmx:beforeSend", ({ detail: { elt, target, xhr } }) => {
  if (!elt.matches("[data-replaces-inputs]")) return;
  const focused = document.activeElement.id;
  target.inert = true;
  xhr.addEventListener("loadend", () => {
    target.inert = false;
    if (document.activeElement === document.body) document.getElementById(focused)?.focus({ preventScroll: true });
  });
});

// On the window, so that a page's own check of the form comes first.
window.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (Date.now() - sentAt.get(form) < SEND_AGAIN_AFTER_MS) return event.preventDefault();
  sentAt.set(form, Date.now());
  const token = form.elements.csrfmiddlewaretoken;
  if (token) token.value = csrfCookie() ?? token.value;
});

// A login in another tab changes the token. The server checks that it is still the same user.
function csrfCookie() {
  return document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
}

document.addEventListener("htmx:configRequest", ({ detail }) => {
  if (detail.verb !== "post") return;
  if (csrfCookie()) detail.formData.set("csrfmiddlewaretoken", csrfCookie());
  if (!["submit", "click"].includes(detail.triggeringEvent?.type)) detail.headers["X-Preview"] = "true";
});

document.addEventListener("input", ({ target }) => {
  if (target.form?.elements.page_token) hasTyped = true;
});

// With nothing to lose, a page that polls goes to the login. Otherwise it stays, and says so.
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const { xhr, requestConfig } = event.detail;
  const ended = Boolean(xhr.getResponseHeader("X-Session-Ended"));
  const stays = ended && (hasTyped || requestConfig.verb === "post");
  document.getElementById("session-ended").hidden = !stays;
  if (stays) event.preventDefault();
});

const unsaved = document.getElementById("unsaved-input");
if (unsaved) fillIn(JSON.parse(unsaved.textContent));

// Hidden inputs stay as the new page has them, since they stand for what it shows.
function fillIn({ action, values }) {
  const target = new URL(action, location).href;
  const forms = [...document.querySelectorAll("form[method=post]")];
  const form = forms.find((each) => new URL(each.getAttribute("action") ?? "", location).href.split("#")[0] === target);
  const controls = [...(form?.elements ?? [])].filter(({ name }) => name);
  for (const control of controls) {
    if (setTo(control, values[control.name])) {
      // Once the page's own scripts listen.
      addEventListener("load", () => control.dispatchEvent(new Event("input", { bubbles: true })));
    }
  }
  // The page may no longer have a place for the reason, which is the one text outside a form's fields.
  if (values.reason?.[0] && !controls.some(({ name }) => name === "reason")) {
    Object.assign(document.getElementById("unsaved-reason"), { hidden: false }).append(values.reason[0]);
  }
}

// Whether that changed it.
function setTo(control, texts) {
  if (["hidden", "submit", "button", "file", "password"].includes(control.type)) return false;
  const state = () => JSON.stringify([control.value, control.checked]);
  const before = state();
  if (control.type === "checkbox") control.checked = Boolean(texts?.includes(control.value));
  else if (!texts) return false;
  else if (control.type === "radio") control.checked = texts.includes(control.value);
  else if (control.options) {
    const offered = [...control.options].map(({ value }) => value);
    if ("lookup" in control.dataset) for (const text of texts) if (!offered.includes(text)) control.add(new Option(text));
    for (const option of control.options) option.selected = texts.includes(option.value);
  } else control.value = texts[0];
  return state() !== before;
}
