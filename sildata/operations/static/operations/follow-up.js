document.addEventListener("click", ({ target }) => {
  // Leaves alone what is marked as failed.
  if (target.matches("[data-pass-all]")) {
    for (const row of document.querySelectorAll(".results")) {
      if (row.querySelector("[value='']").checked) row.querySelector("[value=pass]").checked = true;
    }
  }
  if (target.matches("[data-class]")) document.getElementById("id_failure_class").value = target.dataset.class;
});

document.addEventListener("change", ({ target }) => target.closest("form[data-at-once]")?.requestSubmit());
