// The import and bulk-edit pages. They work without this, too.

const upload = document.getElementById("upload");
if (upload) {
  const { files, pasted } = upload.elements;
  const zone = upload.querySelector(".drop");
  const asTransfer = (list) => list.reduce((all, file) => (all.items.add(file), all), new DataTransfer());
  zone.addEventListener("dragover", (event) => (event.preventDefault(), zone.classList.add("over")));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    files.files = event.dataTransfer.files;
  });
  upload.addEventListener("submit", (event) => {
    // The server takes more in a file than in a form field.
    if (pasted.value.length > 500_000) {
      files.files = asTransfer([...files.files, new File([pasted.value], "Pasted cells")]).files;
      pasted.value = "";
    }
    const tooLarge = [...files.files].reduce((sum, file) => sum + file.size, 0) > upload.dataset.mostBytes;
    document.getElementById("too-large").hidden = !tooLarge;
    if (tooLarge) event.preventDefault();
  });
}

// A preview that no longer matches the form must not look as if it did.
document.addEventListener("input", (event) => {
  if (!event.target.closest("[data-choice]")) return;
  for (const part of document.querySelectorAll("[data-current]")) part.hidden = true;
  for (const part of document.querySelectorAll("[data-after-choice]")) part.hidden = false;
});

// Enter would press the form's first button, which checks again and drops the name.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || !event.target.matches("[data-mapping-name]")) return;
  event.preventDefault();
  event.target.nextElementSibling.click();
});

document.addEventListener("submit", ({ submitter, defaultPrevented }) => {
  if (defaultPrevented) return;
  // A wide workbook has more drop-downs than the server takes fields, and only the changed ones matter.
  for (const select of document.querySelectorAll("select[data-choice]")) select.disabled = select.selectedOptions[0].defaultSelected;
  if (!submitter?.dataset.busy) return;
  // Later, since a disabled button's value is not sent.
  setTimeout(() => Object.assign(submitter, { disabled: true, textContent: submitter.dataset.busy }));
});
