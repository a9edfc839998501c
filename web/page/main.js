// Choosing a problem, and taking in the user's files.

function changed(wait = 0) {
  byId("stale").hidden = false;
  say(byId("refusal"), "");
  return showReading(wait);
}

/** What was said of one table does not hold for the next. */
function forgetTable() {
  for (const name of ["ignore", "keep", "columns", "sheet"]) delete state.values[name];
  state.pins.clear();
  state.forbidden.clear();
  state.last = null;
  byId("result").hidden = true;
  showOptions();
}

async function chooseProblem(name) {
  const files = state.files.filter(file => !file.isExample);
  Object.assign(state, {problem: name, values: {...PROBLEMS[name].usual}, files: []});
  for (const file of files) state.files.push({...file, use: guessUse(file.name)});
  byId("wanted").textContent = problem().wanted;
  forgetTable();
  await findUses(state.files);
  return changed();
}

async function addFile(name, bytes, use) {
  const isTable = !/\.((geo)?json|npy|sm|asn)(\.gz|\.zip)?$/i.test(name);
  const {sheets = []} =
    isTable ? await ask({request: "preview", name, bytes, encoding: state.values.encoding ?? ""}) : {};
  const same = state.files.find(file => file.name === name);
  if (same) return Object.assign(same, {bytes, sheets});
  const file = {name, bytes, sheets, use: use ?? guessUse(name), isExample: use !== undefined};
  // A schedule has one table of jobs, and a new one takes the old one's place.
  const isJobs = one => state.problem === "schedule" && one.use === "file" && !isSideTable(one.name);
  const old = isJobs(file) && state.files.find(isJobs);
  if (old) {
    old.use = "";
    forgetTable();
  }
  state.files.push(file);
}

/** `files` are as a file input gives them. They take the place of the example, and of files of the same name. */
async function takeFiles(files) {
  await ready;
  const kept = state.files.filter(file => !file.isExample && !files.some(({name}) => name === file.name));
  const bytes =
    files.reduce((sum, file) => sum + file.size, 0) + kept.reduce((sum, file) => sum + file.bytes.length, 0);
  if (bytes > MOST_MEGABYTES * 1e6) {
    byId("reading").replaceChildren();
    return add(byId("reading"), "p", {class: "error"},
      `That comes to ${Math.ceil(bytes / 1e6)} MB, and this page takes ${MOST_MEGABYTES} MB. ${POINTER}`);
  }
  if (state.files.some(file => file.isExample)) await chooseProblem(state.problem);
  // The problem is mostly the largest of its files.
  for (const file of files.sort((a, b) => b.size - a.size)) {
    const content = await file.arrayBuffer().catch(() => null);
    if (!content) return say(byId("failure"), `${file.name} cannot be read. If it is a folder, drop the files in it.`);
    await addFile(file.name, new Uint8Array(content));
  }
  say(byId("failure"), "");
  await findUses(state.files.filter(file => files.some(({name}) => name === file.name)));
  await changed();
}

async function useExample() {
  await ready;
  const {files, values} = problem().example;
  Object.assign(state, {files: [], values: {...values}});
  forgetTable();
  for (const [path, use] of Object.entries(files))
    await addFile(path.split("/").at(-1), encoded(bundle.examples[path]), use);
  await changed();
}

const takeCells = text =>
  text.trim() && takeFiles([new File([text], text.includes("\t") ? "pasted.tsv" : "pasted.csv")]);

function listen() {
  const isBusy = () => byId("data").inert;
  byId("choose").onclick = () => byId("files").click();
  byId("files").onchange = () => takeFiles([...byId("files").files]).then(() => byId("files").value = "");
  byId("type").onclick = () => {
    byId("pasting").hidden = false;
    byId("pasted").focus();
  };
  byId("use-pasted").onclick = () => takeCells(byId("pasted").value);
  byId("example").onclick = useExample;
  byId("solve").onclick = solve;
  document.addEventListener("paste", ({target, clipboardData}) => {
    if (!(target instanceof Element && target.closest("input[type=text], input[type=search], textarea")) && !isBusy())
      takeCells(clipboardData.getData("text/plain"));
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (/** @type {DragEvent} */ event) => {
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop" && !isBusy()) takeFiles([...event.dataTransfer.files]);
    });
  }
  addEventListener("message", ({source, data}) => {
    if (source === byId("report").contentWindow) byId("report").style.height = `${+ data + 8}px`;
  });
}

for (const [name, {title, about}] of Object.entries(PROBLEMS)) {
  const label = add(byId("problems"), "label");
  const radio = Object.assign(
    add(label, "input", {type: "radio", name: "problem", value: name}), {checked: name === state.problem});
  radio.onchange = () => ready.then(() => chooseProblem(name));
  add(label, "strong", {}, title);
  add(label, "small", {}, about);
}
byId("limits").textContent = `Up to ${MOST_MEGABYTES} MB of files and 2 GB of memory, on one core.`;
byId("version").textContent = `Allotter ${bundle.version}, and the licences of its parts`;
byId("licences").textContent = bundle.licences;
listen();
const ready = startWorker().then(() => chooseProblem(state.problem)).then(() => document.body.dataset.ready = "true");
ready.catch(error => say(byId("failure"),
              `This browser cannot run Allotter. Try a current Chrome, Edge or Firefox. (${error.message})`));
