// Runs in a Worker, after Emscripten's createEngine. It answers one request at a time.

const MILLISECONDS_BETWEEN_REPORTS = 100;
let engine, stopSignal = null, reportedAt = 0, sentObjective = NaN, progress = null;

/** A busy worker hears no messages. So its frame revokes an object URL, and the worker sees that it is gone. */
function isGone(url) {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", url, false);
    request.send();
    return request.status !== 200;
  } catch {
    return true;
  }
}

const readIfThere = path => (engine.FS.analyzePath(path).exists ? engine.FS.readFile(path) : null);

function report() {
  if (!progress || performance.now() - reportedAt < MILLISECONDS_BETWEEN_REPORTS) return;
  const plan = Object.is(progress.objective, sentObjective) ? null : readIfThere("/out/plan.json");
  postMessage({progress, plan});
  [reportedAt, sentObjective, progress] = [performance.now(), progress.objective, null];
}

function clear(folder) {
  const {FS} = engine;
  for (const name of FS.readdir(folder).slice(2)) {
    const path = `${folder}/${name}`, isFolder = FS.isDir(FS.stat(path).mode);
    if (isFolder) clear(path);
    isFolder ? FS.rmdir(path) : FS.unlink(path);
  }
}

function load(files) {
  ["/in", "/out"].forEach(clear);
  for (const [path, bytes] of files) {
    engine.FS.mkdirTree(`/in/${path}`.replace(/\/[^/]*$/, ""));
    engine.FS.writeFile(`/in/${path}`, bytes, {canOwn: true});
  }
}

const call = (name, ...texts) => JSON.parse(engine.ccall(name, "string", texts.map(() => "string"), texts));

function setOptions(options) {
  for (const option of options) engine.ccall("set_option", null, ["string", "string"], option);
}

const REQUESTS = {
  async start({wasm}) {
    engine = await createEngine({
      instantiateWasm: (imports, done) => WebAssembly.instantiate(wasm, imports).then(({instance}) => done(instance)),
      onProgress(seconds, phase, objective, bound) {
        progress = {seconds, phase, objective, bound};
        report();
      },
      isStopWanted() {
        report();
        return stopSignal !== null && isGone(stopSignal);
      }
    });
    for (const folder of ["/in", "/out"]) engine.FS.mkdir(folder);
    engine.FS.chdir("/in");
    return call("describe");
  },
  preview({name, bytes, encoding}) {
    load([[name, bytes]]);
    return call("preview", `./${name}`, encoding);
  },
  uses({command, files, options, name}) {
    load(files);
    setOptions(options);
    return call("likely_uses", command, name);
  },
  run({command, files, options, signal}) {
    load(files);
    // A browser that cannot read the signal at all must not be taken to have stopped.
    stopSignal = signal && !isGone(signal) ? signal : null;
    [sentObjective, progress] = [NaN, null];
    setOptions(options);
    const result = call("run_command", command);
    stopSignal = progress = null;
    const outputs = ["plan.xlsx", "plan.csv", "report.html"].map(name => [name, readIfThere(`/out/${name}`)]);
    return result.error ? result : {result, outputs: Object.fromEntries(outputs)};
  }
};

onmessage = async ({data}) => {
  try {
    postMessage({answer: await REQUESTS[data.request](data)});
  } catch (error) {
    postMessage({answer: {kind: "other", error: String(error.message ?? error)}});
  }
};
