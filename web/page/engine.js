// The page's side of the worker. Requests wait for each other, and a failed worker is replaced.

const engine = {
  wasm: null,
  frame: null,
  queue: Promise.resolve(),
  hear: null
};

/**
 * Runs in a hidden, sandboxed frame, and passes messages to and from the worker. A worker cannot read the object
 * URLs of a page that was opened from a file, but it can read this frame's, and one of those is its signal to stop.
 */
function relay() {
  let worker, signal;
  const pass = data => parent.postMessage(data, "*");
  onmessage = ({source, data}) => {
    if (source !== parent) return;
    if (signal) URL.revokeObjectURL(signal);
    if (data.request === "stop") return;
    if (data.request === "start") {
      worker = new Worker(URL.createObjectURL(new Blob([data.script], {type: "text/javascript"})));
      worker.onmessage = event => pass(event.data);
      worker.onerror = event =>
        pass({answer: {kind: "other", error: event.message ?? "the solver could not be started"}});
    }
    signal = URL.createObjectURL(new Blob(["go on"]));
    worker.postMessage({...data, signal});
  };
}

const post = message => engine.frame?.contentWindow.postMessage(message, "*");

function send(message, onProgress) {
  return new Promise(resolve => {
    engine.hear = data => (data.answer ? resolve(data.answer) : onProgress?.(data));
    post(message);
  });
}

addEventListener("message", ({source, data}) => source === engine.frame?.contentWindow && engine.hear(data));

async function startWorker() {
  if (!engine.wasm) {
    const text = atob(bundle.wasm), packed = new Uint8Array(text.length);
    for (let at = 0; at < text.length; ++at) packed[at] = text.charCodeAt(at);
    engine.wasm =
      await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  }
  engine.frame = Object.assign(document.createElement("iframe"),
    {sandbox: "allow-scripts", hidden: true, srcdoc: `<script>(${relay})()<\/script>`});
  await new Promise(resolve => {
    engine.frame.onload = resolve;
    document.body.append(engine.frame);
  });
  const described = await send({request: "start", script: bundle.worker, wasm: engine.wasm});
  if (described.error) throw new Error(described.error);
  state.options = described;
}

function ask(message, onProgress) {
  return engine.queue = engine.queue.then(async () => {
    if (!engine.frame) await startWorker();
    const answer = await send(message, onProgress);
    if (answer.error && answer.kind !== "input") {
      engine.frame.remove();
      engine.frame = null;
    }
    return answer;
  });
}

const failureInWords = ({kind, error}) =>
  (kind === "memory" ? `This problem needs more than the 2 GB of memory that a page may use. ${POINTER}` :
                       sentence(error));

function csvOf(rows) {
  // A job is pinned to its date, which outlasts a change of the calendar. A milestone's date is not its start's.
  const valueOf = (row, key) => (key === "start" && row.start_date && row.end >= row.start ? row.start_date : row[key]);
  const cell = value => `"${String(value).replace(/^[=+@-]/, "'$&").replaceAll("\"", "\"\"")}"`;
  return encoded(
    [problem().key, ...rows.map(row => problem().key.map(key => cell(valueOf(row, key))))].join("\n") + "\n");
}

const isSideTable = name =>
  /^(setting|resource|holiday|predecessor|duration|workload|risk|season|exclusion)s?\./i.test(name);
/** A table that is not named as one of the others is the jobs. */
function pathInFolder(name) {
  // A folder's zip file counts only under a table's ending. What it holds decides how it is read.
  const file = name.replace(/(\.(csv|tsv|txt|xlsx))?\.zip$/i, ".csv.zip");
  return `tables/${isSideTable(file) ? file : file.replace(/^.*?(?=(\.\w+)(\.gz|\.zip)?$)/, "jobs")}`;
}

/** The files by path, and the options that the user has set. Several tables of a schedule go into one folder. */
function currentRequest() {
  const files = [], options = new Map(Object.entries(state.values).filter(([, value]) => value !== ""));
  const inFolder = state.problem === "schedule" && state.files.filter(file => file.use === "file").length > 1;
  for (const {name, bytes, use} of state.files.filter(file => file.use)) {
    const isTable = inFolder && use === "file";
    files.push([isTable ? pathInFolder(name) : name, bytes]);
    options.set(use, isTable ? "tables" : name);
  }
  for (const [option, rows] of Object.entries({pin: state.pins, forbid: state.forbidden})) {
    if (!rows.size) continue;
    files.push([`allotter-${option}.csv`, csvOf([...rows.values()])]);
    options.set(option, `allotter-${option}.csv`);
  }
  return {request: "run", command: state.problem, files, options: [...options]};
}

const withOptions = (request, more) => ({...request, options: [...request.options, ...Object.entries(more)]});

function commandLine({command, options}) {
  const word = text => (/^[\w.,/=:%+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
  const words = options.filter(([name]) => name !== "file").flatMap(([name, value]) => {
    const {flags, kind} = state.options[command].find(option => option.name === name);
    const flag = flags.match(/--[\w-]+/)?.[0] ?? (flags ? null : `--${name.replaceAll("_", "-")}`);
    return kind === "toggle" ? [flag] : flag ? [flag, word(value)] : [word(value)];
  });
  return ["allotter", command, word(new Map(options).get("file")), ...words, "-o plan.xlsx --report report.html"].join(
    " ");
}
