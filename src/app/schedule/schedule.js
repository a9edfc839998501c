// schedule: the jobs in time, the resources against their limits, the risk by period, and the frontier.

function periodText({calendar}, period) {
  return calendar ? new Date(864e5 * (calendar[0] + period * calendar[1])).toISOString().slice(0, 10) : `${period + 1}`;
}
const periodName = (picture, period) => (picture.calendar ? "" : "period ") + periodText(picture, period);
const periodMarks = picture => count =>
  ticks(picture.calendar ? [0, picture.periods - 1] : [1, picture.periods], count, 1)
    .map(tick => (picture.calendar ? tick : tick - 1))
    .map(period => [period + (picture.calendar ? 0 : 0.5), periodText(picture, period)]);

function showGantt(picture) {
  const {jobs, all_jobs, periods} = picture;
  const node = section(
    "gantt", "When each job runs", all_jobs > jobs.length ? `An even sample of the ${figure(all_jobs, 12)} jobs.` : "");
  legend(node, [[BLUE, "Runs"], ["#e9edf1", "Its window"]]);
  let named = jobs.length <= 60;
  if (!named) {
    menu(add(node, "div", {class: "controls"}), "Show", ["All jobs at once", "A named row for each"], choice => {
      named = choice > 0;
      redraw();
    });
  }
  const redraw = chart(node, "Gantt chart", (svg, width) => {
    const row = named ? 20 : Math.min(420 / jobs.length, 6), bar = named ? 14 : Math.max(row - 1, 1);
    const left = named ? Math.min(widest(jobs.map(job => job[0])), width / 3.5) + 10 : 2,
          x = scale([0, periods], [left, width - 16]);
    const box = (from, to, k) => `M${x(from)},${22 + k * row}H${x(Math.min(to, periods))}v${bar}H${x(from)}z`;
    draw(svg, "path", {d: jobs.map((job, k) => box(job[3], job[4], k)).join(""), fill: "#e9edf1"});
    marksAcross(svg, x, periodMarks(picture)((width - left) / 95), 18, 22 + jobs.length * row, 12, width);
    draw(svg, "path", {d: jobs.map((job, k) => box(job[1], job[1] + job[2], k)).join(""), fill: BLUE});
    if (named)
      jobs.forEach(
        ([name], k) => draw(svg, "text", {x: left - 8, y: 33 + k * row, "text-anchor": "end"}, fitted(name, left - 9)));
    function describe(_, y) {
      const job = jobs[Math.floor((y - 22) / row)];
      return job && `${job[0]}: from ${periodName(picture, job[1])}, for ${job[2]} period${job[2] === 1 ? "" : "s"}`;
    }
    return {height: 24 + jobs.length * row, describe};
  }, jobs.length > 60);
}

/** Bars for the first value of each row, and lines for the others. `parts` holds each one's colour and name. */
function periodChart(node, picture, yTitle, rowsNow, parts) {
  const {periods, stride} = picture;
  legend(node, parts);
  return chart(node, `${yTitle} by period`, (svg, width) => {
    const rows = rowsNow(), [low, high] = extent([0, ...rows.flat()]);
    const {x, y, valueAt} = axes(svg, width, 230, {
      across: [0, periods],
      up: [low, high * 1.06 || 1],
      xTitle: picture.calendar ? "" : "Period",
      yTitle,
      marks: periodMarks(picture)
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
    return {height: 230, describe};
  });
}

function showResources(picture) {
  const {resources, all_resources, stride} = picture;
  const node = section("resources", "Resources against their limits",
    (stride > 1 ? `The tightest of every ${stride} periods. ` : "") +
      (all_resources > resources.length ? `The first ${resources.length} of ${all_resources} resources.` : ""));
  let chosen = resources[0];
  menu(add(node, "div", {class: "controls"}), "Resource", resources.map(resource => resource.name), choice => {
    chosen = resources[choice];
    redraw();
  });
  const redraw = periodChart(
    node, picture, "Workload", () => chosen.use, [[BLUE, "In use"], ["#8a949e", "Minimum"], [RED, "Maximum"]]);
}

function showFrontier({frontier, own}) {
  const node = section("frontier", "Mean risk against excess",
    "No plan that was found is better than one of these in both. Alpha is the weight of the mean.");
  legend(node, [[BLUE, "Plans for each alpha"], [RED, "This plan"]]);
  chart(node, "Frontier", (svg, width) => {
    const [across, up] = [1, 2].map(k => padded(extent([own, ...frontier].map(point => point[k]))));
    const {x, y} = axes(svg, width, 280, {across, up, xTitle: "Mean risk", yTitle: "Excess"});
    draw(svg, "polyline",
      {points: frontier.map(point => [x(point[1]), y(point[2])]).join(" "), fill: "none", stroke: BLUE});
    for (const [alpha, mean, excess] of frontier) {
      draw(svg, "circle", {cx: x(mean), cy: y(excess), r: 4, fill: BLUE});
      draw(svg, "text", {x: x(mean) + 7, y: y(excess) - 7}, figure(alpha));
    }
    draw(svg, "circle", {cx: x(own[1]), cy: y(own[2]), r: 7, fill: "none", stroke: RED, "stroke-width": 2.5});
    return {height: 280};
  });
}

function showPicture(picture) {
  showGantt(picture);
  if (picture.resources.length) showResources(picture);
  const node = section("risk", "Risk by period",
    "The excess is how far the line stands above the bar." +
      (picture.stride > 1 ? ` The worst of every ${picture.stride} periods is drawn.` : ""));
  periodChart(
    node, picture, "Risk", () => picture.risk, [[BLUE, "Mean"], [RED, `Quantile ${figure(picture.quantile)}`]]);
  if (picture.frontier.length) showFrontier(picture);
}
