// The form, made from the engine's table of options.

/** The page sets these itself, or has no use for them. */
const NOT_OFFERED = ["json", "output", "report", "show_input", "quiet", "threads"];
const ALWAYS_COMMON = ["time_limit", "title"];
const MILLISECONDS_OF_TYPING = 400;

function showOption(parent, {name, kind, help, usual, choices}) {
  const node = add(parent, "div"), label = add(node, "label"), value = state.values[name] ?? "";
  const attributes = {id: `option-${name}`, "aria-describedby": `help-${name}`};
  const set = (text, wait = 0) => {
    state.values[name] = text.trim();
    changed(wait);
  };
  if (kind === "toggle") {
    const box = Object.assign(add(label, "input", {...attributes, type: "checkbox"}), {checked: value === "1"});
    box.onchange = () => set(box.checked ? "1" : "");
    label.append(` ${labelOf(name)}`);
  } else if (choices.length) {
    label.append(labelOf(name));
    menu(label, attributes, [["", "Automatic"], ...choices.map(choice => [choice, choice])], value, set);
  } else {
    label.append(labelOf(name));
    const box = add(label, "input",
      {...attributes, type: "text", value, placeholder: usual, inputmode: kind === "text" ? "text" : "decimal"});
    // Not on leaving the field, when the page would shift under the click that left it.
    box.oninput = () => set(box.value, MILLISECONDS_OF_TYPING);
  }
  add(node, "small", {id: `help-${name}`}, sentence(help));
}

function showOptions() {
  const common = [...problem().common, ...ALWAYS_COMMON];
  const offered =
    state.options[state.problem].filter(({name, kind}) => kind !== "table" && !NOT_OFFERED.includes(name));
  for (const id of ["common", "rare"]) byId(id).replaceChildren();
  for (const name of common) showOption(byId("common"), offered.find(option => option.name === name));
  for (const option of offered.filter(({name}) => !common.includes(name))) showOption(byId("rare"), option);
}
