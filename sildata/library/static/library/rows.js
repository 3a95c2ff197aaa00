// A record's form: adds and removes the lines of its table, and switches its style.

const rows = document.getElementById("rows");

document.getElementById("add-row")?.addEventListener("click", () => {
  const total = document.getElementById("id_rows-TOTAL_FORMS");
  const unit = rows.lastElementChild?.querySelector("[name$='-unit']")?.value;
  rows.insertAdjacentHTML("beforeend", document.getElementById("new-row").innerHTML.replaceAll("__prefix__", total.value++));
  if (unit) rows.lastElementChild.querySelector("[name$='-unit']").value = unit;
  rows.lastElementChild.querySelector("input").focus();
});

rows?.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-remove]")) return;
  target.closest("tr").remove();
  rows.dispatchEvent(new Event("input", { bubbles: true }));
});

// A link to another style posts the form there, so that what was typed is kept.
for (const link of document.querySelectorAll("a[data-leaving]")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const form = document.querySelector("form.edit");
    const leaving = { type: "hidden", name: "leaving_style", value: link.dataset.leaving };
    const marker = form.appendChild(Object.assign(document.createElement("input"), leaving));
    form.action = link.href;
    form.submit();
    // The Back button may bring this page back as it is left.
    marker.remove();
    form.removeAttribute("action");
  });
}
