// Each problem in everyday words. Its options and their help come from the engine; this says which come first.

const PAIRS = {
  key: ["agent", "task"],
  forbids: true,
  adjust: "Pin or forbid pairs, and solve again"
};

const PROBLEMS = {
  match: {
    ...PAIRS,
    title: "Who does what",
    about: "Give each person a task, a shift or one of their choices.",
    wanted:
      "People down and tasks across, with a cost or a score in each cell. A list of pairs, or of ranked choices, also works.",
    common: ["maximize", "bottleneck", "partial", "balance"],
    example: {files: {"workshop.csv": "file"}, values: {maximize: "1"}}
  },
  teams: {
    ...PAIRS,
    title: "Fair teams",
    about: "Form teams so that the weakest is as strong as can be.",
    wanted:
      "People down and tasks across, with how good each is at each. Or one column of ratings, and the number of teams.",
    common: ["maximize", "size", "teams"],
    example: {files: {"crews.csv": "file", "crews-trades.csv": "agents"}, values: {maximize: "1"}}
  },
  cover: {
    ...PAIRS,
    title: "Back-ups",
    about: "Send people or machines that may fail, for the best chance of success.",
    wanted:
      "Those you can send down and tasks across, with each one's chance of success. A second table may give each task's value.",
    common: [],
    example: {files: {"search.csv": "file", "search-sectors.csv": "tasks"}, values: {}}
  },
  patrol: {
    key: ["agent", "site", "time"],
    adjust: "Pin visits, and solve again",
    title: "Patrol routes",
    about: "Route guards or drones to where incidents happen.",
    wanted:
      "Sites with their places and counts of incidents, or a log with a place and a time for each. Streets may come as GeoJSON.",
    common: ["horizon", "step", "speed", "agents", "period", "begin", "depot", "must_return"],
    usual: {horizon: "2h", step: "5min"},
    example: {
      files: {"harbour.csv": "file"},
      values: {agents: "2", horizon: "30min", step: "5min", speed: "12km/h", period: "30d", begin: "22:00"}
    }
  },
  schedule: {
    key: ["job", "start"],
    adjust: "Pin jobs, and solve again",
    title: "Start dates",
    about: "Schedule jobs within crew limits, soonest or at the least risk.",
    wanted:
      "Jobs with their durations, and perhaps predecessors and crews. Other sheets or files may give resources, risks and holidays.",
    common: ["soonest", "limit", "first", "step"],
    example: {
      files: Object.fromEntries(
        Object.keys(bundle.examples).filter(name => name.startsWith("outages/")).map(name => [name, "file"])),
      values: {}
    }
  }
};

const problem = () => PROBLEMS[state.problem];
