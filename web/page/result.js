// Solving, with its progress, and what follows: the report, the downloads, pins, and what changed.

const MOST_ROWS = 200;
/** A search that has not ended this long after Stop is ended by force, and its last saved plan is kept. */
const MILLISECONDS_TO_STOP = 4000;

const keyOf = row => JSON.stringify(problem().key.map(column => row[column]));

function showTable(parent, titles, rows) {
  const table = add(add(parent, "div", {class: "scroll"}), "table"), head = add(add(table, "thead"), "tr"),
        body = add(table, "tbody");
  for (const title of titles) add(head, "th", {}, labelOf(title));
  return rows.map(cells => {
    const row = add(body, "tr");
    for (const cell of cells) add(row, "td", {}, cell);
    return row;
  });
}

function showProgress({seconds, phase, objective = NaN, bound = NaN}, plan) {
  const node = byId("progress"), gap = Math.abs(objective - bound) / Math.max(Math.abs(objective), Math.abs(bound));
  if (!node.children.length) {
    add(node, "p");
    add(node, "div");
  }
  node.children[0].textContent =
    `${labelOf(phase)}, ${seconds.toFixed(1)} s. Best plan: ${figure(objective)}. Bound: ${figure(bound)}.` +
    (gap >= 0 ? ` Gap: ${(100 * gap).toPrecision(3)}%.` : "");
  if (!plan) return;
  const rows = JSON.parse(new TextDecoder().decode(plan)).plan.slice(0, 5);
  node.children[1].replaceChildren();
  showTable(node.children[1], Object.keys(rows[0] ?? {}), rows.map(Object.values));
}

/** By agent or job, what a plan gives it. */
function sharesOf(plan) {
  const [owner, ...rest] = problem().key, shares = new Map();
  for (const row of plan) {
    if (!shares.has(row[owner])) shares.set(row[owner], []);
    shares.get(row[owner]).push(row.start_date || rest.map(column => row[column]).join(" at "));
  }
  return new Map([...shares].map(([name, parts]) => [name, parts.join(", ")]));
}

function showChanges(before, after) {
  const node = byId("changes");
  node.replaceChildren();
  if (!before || after.objective === null) return;
  const [old, now] = [before, after].map(result => sharesOf(result.plan));
  const rows = [...new Set([...old.keys(), ...now.keys()])]
                 .filter(name => old.get(name) !== now.get(name))
                 .map(name => [name, old.get(name) ?? "nothing", now.get(name) ?? "nothing"]);
  const owner = problem().key[0];
  add(node, "h3", {}, "What changed");
  add(node, "p", {},
    rows.length || before.objective !== after.objective ?
      `The objective went from ${figure(before.objective)} to ${figure(after.objective)}, and the plan changed for ${
        rows.length} ${owner}${rows.length === 1 ? "" : "s"}.` :
      "Nothing: this is the same plan as before.");
  if (rows.length) showTable(node, [owner, "before", "now"], rows.slice(0, MOST_ROWS));
}

function ruleBox(row, planRow, rules, opposite, verb) {
  const key = keyOf(planRow), words = problem().key.map(column => planRow[column]).join(", ");
  const box = add(add(row, "td"), "input", {type: "checkbox", "aria-label": `${verb} ${words}`});
  box.checked = rules.has(key);
  box.onchange = () => {
    box.checked ? rules.set(key, planRow) : rules.delete(key);
    opposite.delete(key);
    for (const other of row.querySelectorAll("input")) other.checked &&= other === box;
  };
}

/** The rows that have a rule come first, since a forbidden one is no longer in the plan. */
function showAdjusting(plan) {
  const [summary, node] = byId("adjust").children, {key, forbids, adjust} = problem();
  summary.textContent = adjust;
  node.replaceChildren();
  const all = [...new Map([...state.pins, ...state.forbidden, ...plan.map(row => [keyOf(row), row])]).values()];
  const bar = add(node, "div", {class: "buttons"}), holder = add(node, "div");
  button(bar, "Solve again", solve, {class: "main", id: "again"});
  const search = add(bar, "input", {type: "search", placeholder: "Find a name", "aria-label": "Find a name"});
  const columns = all[0]?.start_date ? [...key, "start_date"] : key;
  search.oninput = () => {
    const wanted = search.value.toLowerCase();
    const found = all.filter(row => key.some(column => String(row[column]).toLowerCase().includes(wanted))),
          shown = found.slice(0, MOST_ROWS);
    holder.replaceChildren();
    showTable(
      holder, [...columns, "pin", ...(forbids ? ["forbid"] : [])], shown.map(row => columns.map(column => row[column])))
      .forEach((row, at) => {
        ruleBox(row, shown[at], state.pins, state.forbidden, "Pin");
        if (forbids) ruleBox(row, shown[at], state.forbidden, state.pins, "Forbid");
      });
    if (found.length > shown.length)
      add(
        holder, "p", {class: "hint"}, `The first ${shown.length} of ${found.length} rows. Find a name to see others.`);
  };
  search.oninput(null);
}

/** The report runs in a sandbox, so it has to say how high it is, and to be asked to print. */
const REPORT_LINK = `<script>
  new ResizeObserver(() => parent.postMessage(document.body.offsetHeight, "*")).observe(document.body);
  onmessage = () => print();
<\/script>`;

function showResult(request, {result, outputs}) {
  const downloads = byId("downloads"), extras = byId("same").lastElementChild;
  for (const node of [downloads, extras]) node.replaceChildren();
  for (const [name, words] of [["plan.xlsx", "Download the workbook"], ["plan.csv", "Download as CSV"],
         ["report.html", "Download the report"]]) {
    if (outputs[name]) button(downloads, words, () => download(name, outputs[name]));
  }
  button(downloads, "Print", () => byId("report").contentWindow.postMessage("print", "*"));
  byId("command").textContent = commandLine(request);
  for (const [name, bytes] of request.files.filter(([path]) => /^(allotter-|pasted)/.test(path)))
    button(extras, `Download ${name}`, () => download(name, bytes));
  showChanges(state.last, result);
  if (result.objective !== null) state.last = result;
  showAdjusting(result.plan);
  byId("adjust").hidden = !result.plan.length && !state.pins.size && !state.forbidden.size;
  byId("result").hidden = false;
  byId("stale").hidden = true;
  byId("report").srcdoc = new TextDecoder().decode(outputs["report.html"]) + REPORT_LINK;
  byId("result").querySelector("h2").focus();
  byId("result").scrollIntoView();
}

function setSolving(isSolving) {
  for (const node of ["problem", "data", "common", "rare", "result"].map(byId)) node.inert = isSolving;
  byId("solve").disabled = isSolving;
  Object.assign(byId("stop"), {hidden: !isSolving, disabled: false});
  byId("progress").replaceChildren();
}

async function solve() {
  const request = currentRequest(), report = "/out/report.html";
  let saved = null, timer = 0;
  say(byId("refusal"), "");
  setSolving(true);
  showProgress({seconds: 0, phase: "reading"});
  byId("stop").focus();
  byId("stop").onclick = () => {
    byId("stop").disabled = true;
    post({request: "stop"});
    timer =
      setTimeout(() => engine.hear({answer: {kind: "abandoned", error: "the run was stopped"}}), MILLISECONDS_TO_STOP);
  };
  let answer = await ask(withOptions(request, {output: "/out/plan.json", report}), ({progress, plan}) => {
    saved = plan ?? saved;
    showProgress(progress, plan);
  });
  clearTimeout(timer);
  if (answer.kind === "abandoned" && saved) {
    const options = request.options.filter(([name]) => !["start", "time_limit"].includes(name));
    answer = await ask(withOptions({...request, options, files: [...request.files, ["allotter-saved.json", saved]]},
      {check: "allotter-saved.json", report}));
  }
  setSolving(false);
  if (!answer.error) return showResult(request, answer);
  say(byId("refusal"), failureInWords(answer));
  byId("solve").focus();
}
