// A channel's picker also offers the SIF's other groups, under the names that they have just now.
document.addEventListener("focusin", ({ target }) => {
  const channel = target.closest(".channel");
  const picker = channel?.querySelector("select").tomselect;
  if (!picker) return;
  const own = channel.closest(".group");
  for (const [value, option] of Object.entries(picker.options)) {
    if (option.group && !picker.items.includes(value)) picker.removeOption(value);
  }
  for (const group of document.querySelectorAll(".group")) {
    const name = group.querySelector("[name$='-name']").value.trim();
    if (name && group !== own) picker.addOption({ value: name, text: name, detail: "group of this SIF", group: true });
  }
});
