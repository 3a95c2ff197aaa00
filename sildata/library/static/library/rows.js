// Adds and removes the lines of a failure-mode or field-data table.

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
