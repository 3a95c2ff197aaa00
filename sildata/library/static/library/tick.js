document.getElementById("tick-all")?.addEventListener("change", ({ target }) => {
  for (const box of target.form.querySelectorAll("input[name=tags]")) box.checked = target.checked;
});
