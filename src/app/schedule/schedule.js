// schedule: the jobs in time, the resources against their limits, the risk by period, and the frontier.

const periodText = ({days}, period) =>
  (days ? new Date(864e5 * days[period]).toISOString().slice(0, 10) : `${period + 1}`);
const periodName = (picture, period) => (picture.days ? "" : "period ") + periodText(picture, period);
const periodMarks = picture => count =>
  ticks(picture.days ? [0, picture.periods - 1] : [1, picture.periods], count, 1)
    .map(tick => (picture.days ? tick : tick - 1))
    .map(period => [period + (picture.days ? 0 : 0.5), periodText(picture, period)]);

/** Where time begins. It is the same in every chart, so that they line up. */
const leftEdge = ({nameWidth}, width) => Math.max(Math.min(nameWidth, width / 3.5) + 10, 56);

/** The rows from `first`, each `row` high. They have names if there is room. */
function paintJobs(svg, width, picture, first, count, row) {
  const {periods, links} = picture, jobs = picture.jobs.slice(first, first + count);
  const left = leftEdge(picture, width), x = scale([0, periods], [left, width - 12]);
  const bar = Math.max(row * 0.7, 1), top = k => 22 + k * row, middle = k => top(k) + bar / 2;
  const box = (from, to, k) =>
    `M${x(Math.min(from, periods))},${top(k)}H${x(Math.min(to, periods))}v${bar}H${x(Math.min(from, periods))}z`;
  const diamond = (at, k) => `M${x(at)},${top(k)}l5,${bar / 2}l-5,${bar / 2}l-5,${- bar / 2}z`;
  draw(svg, "path", {d: jobs.map((job, k) => box(job[3], job[4], k)).join(""), fill: "#eef1f4"});
  marksAcross(svg, x, periodMarks(picture)((width - left - 12) / 95), 18, top(jobs.length), 12, width);
  const arrows =
    links.map(link => link.map(k => k - first)).filter(link => link.some(k => jobs[k])).map(([from, to]) => {
      const [before, after] = [from, to].map(k => picture.jobs[first + k]), start = x(after[1]);
      const [y, end] = [from, to].map(k => Math.min(Math.max(middle(k), 18), top(jobs.length)));
      return `M${x(before[1] + before[2]) - 4},${y}V${end}` + (jobs[to] ? `H${start}m-4,-3l4,3l-4,3` : "");
    });
  if (row >= 14)
    draw(svg, "path",
      {d: arrows.join(""), fill: "none", stroke: "#5a6672", opacity: links.length > 60 ? 0.3 : 1, class: "links"});
  draw(svg, "path",
    {d: jobs.map((job, k) => (job[2] ? box(job[1], job[1] + job[2], k) : diamond(job[1], k))).join(""), fill: BLUE});
  if (row >= 14)
    jobs.forEach(
      ([name], k) => draw(svg, "text", {x: left - 8, y: middle(k) + 4, "text-anchor": "end"}, fitted(name, left - 9)));
  function describe(_, y) {
    const job = jobs[Math.floor((y - 22) / row)];
    return job && `${job[0]}: from ${periodName(picture, job[1])}, for ${job[2]} period${job[2] === 1 ? "" : "s"}`;
  }
  return {height: top(jobs.length) + 2, describe};
}

function showGantt(picture) {
  const MOST_NAMED = 1000, ROWS_ON_A_PAGE = 50, {jobs, all_jobs, links} = picture;
  const node = section(
    "gantt", "When each job runs", all_jobs > jobs.length ? `An even sample of the ${figure(all_jobs, 12)} jobs.` : "");
  legend(node, [
    [BLUE, "Runs"], ["#e2e7ec", "Its window"], ...(links.length ? [["#5a6672", "Arrows lead from predecessors"]] : [])
  ]);
  const count = jobs.length > MOST_NAMED ? jobs.length : ROWS_ON_A_PAGE;
  const row = jobs.length > MOST_NAMED ? 600 / jobs.length : jobs.length > 30 ? 16 : 22;
  for (let first = 0; first < jobs.length; first += count)
    chart(node, "Gantt chart", (svg, width) => paintJobs(svg, width, picture, first, count, row));
}

/** Bars for the first value of each row, and lines for the others. `parts` holds each one's colour and name. */
function periodChart(node, picture, {title, rows, parts, height}) {
  const {periods, stride} = picture, [low, high] = extent([0, ...rows.flat()]);
  chart(node, `${title} by period`, (svg, width) => {
    const {x, y, valueAt} = axes(svg, width, height, {
      across: [0, periods],
      up: [low, high * 1.06 || 1],
      xTitle: picture.days ? "" : "Period",
      yTitle: title,
      marks: periodMarks(picture),
      left: leftEdge(picture, width),
      least: rows.flat().every(Number.isInteger) ? 1 : 0
    });
    const gap = x(stride) - x(0) > 6 ? 1 : 0;
    const bars = rows.map(
      (row, k) =>
        `M${x(k * stride) + gap},${y(0)}V${y(row[0])}H${x(Math.min((k + 1) * stride, periods)) - gap}V${y(0)}z`);
    draw(svg, "path", {d: bars.join(""), fill: parts[0][0]});
    for (let part = 1; part < parts.length; ++part)
      steps(svg, [...rows.map((row, k) => [k * stride, row[part]]), [periods, rows.at(-1)[part]]], x, y,
        {stroke: parts[part][0], "stroke-width": rows.length > 100 ? 1 : 2});
    function describe(at) {
      const k = Math.floor(valueAt(at) / stride);
      return rows[k] &&
        `${periodName(picture, k * stride)}: ` +
        parts.map((part, n) => `${part[1].toLowerCase()} ${figure(rows[k][n])}`).join(", ");
    }
    return {height, describe};
  });
}

function showResources(picture) {
  const {resources, all_resources, stride} = picture;
  const node = section("resources", "Resources against their limits",
    (stride > 1 ? `The tightest of every ${stride} periods. ` : "") +
      (all_resources > resources.length ? `The first ${resources.length} of ${all_resources} resources.` : ""));
  const hasMinimum = resources.some(({use}) => use.some(row => row[1] > 0));
  const parts = [[BLUE, "In use"], [INK, "Maximum"], ...(hasMinimum ? [["#8a949e", "Minimum"]] : [])];
  legend(node, parts);
  const controls = add(node, "div", {class: "controls"}), list = add(node, "div");
  const charts = resources.map(({name, use}) => {
    const holder = add(list, "div"), rows = use.map(([used, min, max]) => [used, max, min].slice(0, parts.length));
    periodChart(holder, picture, {title: name, rows, parts, height: 160});
    return holder;
  });
  if (resources.length > 1)
    menu(controls, "First", resources.map(({name}) => name), choice => list.prepend(charts[choice]));
}

function showRisk(picture) {
  const node = section("risk", "Risk by period",
    "The excess is how far the line stands above the bar." +
      (picture.stride > 1 ? ` The worst of every ${picture.stride} periods is drawn.` : ""));
  const parts = [[BLUE, "Mean"], [PURPLE, `Quantile ${figure(picture.quantile)}`]];
  legend(node, parts);
  periodChart(node, picture, {title: "Risk", rows: picture.risk, parts, height: 230});
}

function showFrontier({frontier, own}) {
  const node = section("frontier", "Mean risk against excess",
    "No plan that was found is better than one of these in both. Alpha is the weight of the mean.");
  legend(node, [[BLUE, "Plans for each alpha"], [PURPLE, "This plan"]]);
  chart(node, "Frontier", (svg, width) => {
    const [across, up] = [1, 2].map(k => padded(extent([own, ...frontier].map(point => point[k]))));
    const {x, y} = axes(svg, width, 280, {across, up, xTitle: "Mean risk", yTitle: "Excess"});
    draw(svg, "polyline",
      {points: frontier.map(point => [x(point[1]), y(point[2])]).join(" "), fill: "none", stroke: BLUE});
    for (const [alpha, mean, excess] of frontier) {
      draw(svg, "circle", {cx: x(mean), cy: y(excess), r: 4, fill: BLUE});
      draw(svg, "text", {x: x(mean) + 7, y: y(excess) - 7}, figure(alpha));
    }
    draw(svg, "circle", {cx: x(own[1]), cy: y(own[2]), r: 7, fill: "none", stroke: PURPLE, "stroke-width": 2.5});
    return {height: 280};
  });
}

function showPicture(picture, _data) {
  picture.nameWidth = widest(picture.jobs.map(job => job[0]));
  showGantt(picture);
  if (picture.resources.length) showResources(picture);
  if (picture.has_risks) showRisk(picture);
  if (picture.frontier.length) showFrontier(picture);
}
