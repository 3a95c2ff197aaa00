// A channel holds a group by its hidden "was", which never changes, and shows the name that it has just now.
function optionOf(group) {
  const [value, name] = ["was", "name"].map((field) => group.querySelector(`[name$='-${field}']`).value);
  return { value, text: name.trim() || value, detail: "group of this SIF", group: true };
}

// A channel's picker also offers the SIF's other groups.
document.addEventListener("focusin", ({ target }) => {
  const channel = target.closest(".channel");
  const picker = channel?.querySelector("select").tomselect;
  if (!picker) return;
  for (const group of document.querySelectorAll(".group")) {
    if (group !== channel.closest(".group")) picker.addOption(optionOf(group));
  }
});

document.addEventListener("input", ({ target }) => {
  if (!target.matches(".group [name$='-name']")) return;
  const option = optionOf(target.closest(".group"));
  for (const { tomselect } of document.querySelectorAll(".channel select")) {
    if (tomselect?.options[option.value]) tomselect.updateOption(option.value, { ...option });
  }
});
