// What engine.cpp calls in the worker, as a library of Emscripten's.
addToLibrary({
  post_progress: (seconds, phase, objective, bound) =>
    Module.onProgress(seconds, UTF8ToString(phase), objective, bound),
  is_stop_wanted: () => Module.isStopWanted()
});
