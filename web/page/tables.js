// The user's files, shown as they were understood, with a menu on each row and column to say otherwise.

const ROWS_SHOWN = 30;
const USES = {
  file: "The problem",
  start: "A plan to start from",
  pin: "Rows of a plan to keep",
  check: "A plan to check"
};

/** The options of this problem that take a file. */
function usesOfFiles() {
  const names = state.options[state.problem].filter(option => option.takes_table).map(({name}) => name);
  return [...names.map(name => [name, USES[name] ?? labelOf(name)]), ["", "Not used"]];
}

const isFree = use => !state.files.some(file => file.use === use);

/** The free use that a file's name mentions, or "". */
function useInName(name) {
  const isMentioned = use => new RegExp(`(^|[^a-z])${use}([^a-z]|$)`).test(name.toLowerCase());
  return usesOfFiles().map(([use]) => use).find(use => use && use !== "file" && isFree(use) && isMentioned(use)) ?? "";
}

/** Where the name alone tells. Otherwise it is "", and findUses asks the engine. */
function guessUse(name) {
  if (state.problem === "patrol" && name.toLowerCase().endsWith("json")) return "roads";
  if (isFree("file")) return "file";
  return state.problem === "schedule" ? useInName(name) || "file" : "";
}

/** The options as which the engine reads this file best, beside those in use, and whether they fit it wholly. */
async function likelyUses({name, bytes}) {
  const request = currentRequest();
  const {options = [], fit = false} =
    await ask({...request, request: "uses", files: [...request.files, [name, bytes]], name});
  return {use: options.length === 1 ? options[0] : "", fit};
}

/** Gives each of these files that has no use the evident one, if there is one. */
async function findUses(files) {
  byId("reading").setAttribute("aria-busy", "true");
  for (const file of files.filter(({use}) => !use)) {
    const first = state.files.find(({use}) => use === "file");
    if (!first || !state.files.includes(file)) continue;
    const {use, fit} = await likelyUses(file), named = useInName(file.name);
    if (!fit && !named) {
      // This may be the problem, and the first file the one beside it.
      [first.use, file.use] = ["", "file"];
      const other = await likelyUses(first);
      if (other.fit && other.use) {
        first.use = other.use;
        continue;
      }
      first.use = "file";
    }
    file.use = (fit && use) || named || use;
  }
}

/** Where a message or a role points: any of the sheet, the row from 1, and the column from 0. */
function placeIn(text) {
  const [, sheet = "", rest] = text.match(/^(?:sheet '(.*?)', (?=cell |row |column ))?(.*)$/s);
  const [, letters, cellRow] = rest.match(/^(?:cell|column) ([A-Z]+)(\d+)?/) ?? [];
  const row = cellRow ?? rest.match(/^(?:line|row) (\d+)/)?.[1];
  const number = letters ? [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) :
                           rest.match(/^(?:line \d+, )?column (\d+)/)?.[1];
  return {sheet, row: row && +row, column: number && number - 1};
}

const isNamed = (file, path) => path === file.name || path === pathInFolder(file.name);

function faultIn(file, message) {
  const prefix = [file.name, pathInFolder(file.name)].find(path => message?.startsWith(`${path}: `));
  return prefix && placeIn(message.slice(prefix.length + 2));
}

/** The roles that the readers looked for in the last reading, which the user may give to a column. */
let columnRoles = [];

const listOf = option => (state.values[option] ? state.values[option].split(",") : []);

const isRole = choice => !["", "ignore", "keep"].includes(choice);

/** The choice is "", "ignore", "keep", or a role. */
function setRole(title, choice) {
  for (const option of ["ignore", "keep"]) {
    const others = `,${state.values[option] ?? ""},`.replace(`,${title},`, ",").slice(1, -1);
    state.values[option] = [others, option === choice ? title : ""].filter(Boolean).join(",");
  }
  const roles = (state.values.columns ?? "")
                  .split(/,(?=[\w ]+=)/)
                  .filter(part => part && !part.startsWith(`${choice}=`) && part.replace(/^[\w ]+=/, "") !== title);
  state.values.columns = [...roles, ...(isRole(choice) ? [`${choice}=${title}`] : [])].join(",");
  showOptions();
  changed();
}

function chosenRole(title) {
  const option = ["ignore", "keep"].find(name => `,${state.values[name]},`.includes(`,${title},`));
  return option ?? listOf("columns").find(part => part.endsWith(`=${title}`))?.split("=")[0] ?? "";
}

function roleMenu(cell, id, title, role, isColumn) {
  if (!title) return cell.append(role ?? "");
  const chosen = chosenRole(title), roles = isColumn ? [...new Set([...columnRoles, chosen])].filter(isRole) : [];
  const choices = [
    ["", chosen ? "As Allotter guesses" : role ?? "…"], ["ignore", "Left out"], ["keep", "Read as data"],
    ...roles.map(name => [name, `The ${name.replace("_", " ")} column`])
  ];
  menu(cell, {id, "aria-label": `Role of ${isColumn ? "column" : "row"} ${title}`}, choices, chosen,
    choice => setRole(title, choice));
}

function showSheet(parent, id, {name, rows, is_cut}, roles, fault) {
  const own = roles.map(role => ({...role, ...placeIn(role.place)})).filter(role => role.sheet === name);
  const ofColumn = new Map(own.filter(role => !role.row).map(role => [role.column, role]));
  const ofRow = new Map(own.filter(role => role.row).map(role => [role.row, role]));
  const width = Math.max(1, ...rows.map(row => row.length)) - 1, hasFault = fault?.sheet === name;
  const header = rows.find(row => row.slice(1).filter(Boolean).length >= Math.min(width, 2)) ?? [];
  // Totals are told of by the cell that labels them, which may head a column.
  for (const role of ofRow.has(header[0]) ? own.filter(one => one.row === header[0] && one.column >= 0) : []) {
    ofColumn.set(role.column, role);
    ofRow.delete(role.row);
  }
  const isOut = role => /not read|not needed|ignored/.test(role?.role ?? "");
  const shown = rows.filter(
    (row, at) => at < ROWS_SHOWN || isOut(ofRow.get(row[0])) || (hasFault && Math.abs(row[0] - fault.row) < 3));
  if (name) add(parent, "p", {class: "hint"}, `Sheet ${name}`);
  const scroll = add(parent, "div", {class: "scroll", tabindex: 0, role: "group", "aria-label": "Table"}),
        table = add(scroll, "table");
  const head = add(add(table, "thead"), "tr"), body = add(table, "tbody");
  add(head, "th", {colspan: ofRow.size ? 2 : 1});
  for (let column = 0; column < width; ++column) {
    const role = ofColumn.get(column);
    roleMenu(add(head, "th"), `${id}-column-${column}`, role?.title ?? header[column + 1], role?.role, true);
  }
  for (const [line, ...cells] of shown) {
    const row = add(body, "tr"), role = ofRow.get(line);
    add(row, "th", {class: "hint"}, line);
    if (ofRow.size) roleMenu(add(row, "th"), `${id}-row-${line}`, role?.title, role?.role, false);
    for (let column = 0; column < width; ++column) {
      const isFault = hasFault && line === fault.row && (fault.column ?? column) === column;
      add(row, "td", {class: isFault                 ? "fault" :
          isOut(role) || isOut(ofColumn.get(column)) ? "out" :
                                                       ""},
        cells[column] ?? "");
    }
  }
  const marked = /** @type {HTMLElement} */ (body.querySelector(".fault"));
  if (marked) scroll.scrollTo(marked.offsetLeft - scroll.clientWidth / 2, marked.offsetTop - scroll.clientHeight / 2);
  if (is_cut || shown.length < rows.length)
    add(parent, "p", {class: "hint"}, "Only a part is shown. All of it is read.");
}

function showFiles(roles, error) {
  const focused = document.activeElement?.id;
  byId("tables").replaceChildren();
  state.files.forEach((file, at) => {
    const node = add(byId("tables"), "div", {class: "file"}), bar = add(node, "div", {class: "buttons"});
    add(bar, "h3", {}, file.name);
    menu(bar, {id: `use-${at}`, "aria-label": `Use of ${file.name}`}, usesOfFiles(), file.use, use => {
      for (const other of state.files) {
        if (other.use === use && !(state.problem === "schedule" && use === "file")) other.use = "";
      }
      file.use = use;
      changed();
    });
    button(bar, "Remove", () => {
      state.files.splice(at, 1);
      if (file.use === "file") forgetTable();
      changed();
    }, {"aria-label": `Remove ${file.name}`});
    const own = roles.filter(role => isNamed(file, role.file));
    file.sheets.forEach((sheet, k) => showSheet(node, `file-${at}-${k}`, sheet, own, faultIn(file, error)));
  });
  if (focused) byId(focused)?.focus();
}

/** Counts the calls of showReading, so that only the latest shows its result. */
let latestReading = 0;

/** Reads the files as a solve would, and shows what they were taken for. */
async function showReading(wait) {
  const turn = ++latestReading, node = byId("reading"), hasProblem = state.files.some(file => file.use === "file");
  node.setAttribute("aria-busy", "true");
  await new Promise(resolve => setTimeout(resolve, wait));
  if (turn !== latestReading) return;
  const answer = hasProblem ? await ask(withOptions(currentRequest(), {show_input: "1"})) : {};
  if (turn !== latestReading) return;
  node.replaceChildren();
  const {read, assumptions, roles = [], column_roles = [], refusal} = answer.result ?? {};
  if (answer.error || refusal)
    add(node, "p", {class: "error"}, refusal ? sentence(refusal) : failureInWords(answer));
  else if (answer.result && !assumptions)
    add(node, "p", {class: "read"}, `Read ${read}.`);
  else if (answer.result)
    add(node, "p", {class: "note"}, `Read ${read}. That is right only if ${assumptions}.`);
  columnRoles = column_roles;
  for (const note of answer.result?.notes ?? []) add(node, "p", {class: "note"}, sentence(note));
  if (state.files.length && !hasProblem) add(node, "p", {class: "note"}, "Say which file is the problem.");
  if (state.files.some(file => !file.use))
    add(node, "p", {class: "note"}, "A file is not used. The menu beside its name says what it is for.");
  showFiles(roles, refusal);
  byId("options").hidden = !hasProblem;
  node.setAttribute("aria-busy", "false");
}
