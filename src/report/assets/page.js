// Draws the problem's picture and the progress, and lets the reader search the plan.

function showProgress({progress, maximize, title}) {
  const [seconds, objective, bound] = progress.at(-1), sign = maximize ? -1 : 1;
  // A value better than the final one comes from a phase with another objective, and is left out.
  const series = (k, holds) =>
    progress.filter(p => p[k] !== null && holds(p[k])).map(p => [Math.min(p[0], seconds), p[k]]);
  const plans = series(1, v => sign * v >= sign * objective),
        bounds = bound === null ? [] : series(2, v => sign * v <= sign * bound);
  // A short run, or one whose values never changed, gets no chart.
  const BRIEF_SECONDS = 0.25;
  if (seconds < BRIEF_SECONDS || new Set([...plans, ...bounds].map(point => point[1])).size < 2) return;
  const node = section("progress", "How the answer was reached",
    bounds.length ? "The best possible plan lies between the two lines. Where they meet, the plan is proved best." :
                    "");
  legend(node, [[BLUE, "Best plan"], ...(bounds.length ? [[GREEN, "Proved bound"]] : [])]);
  // The first figures are often far off, and would flatten the rest.
  const late = points => points.filter((_, k) => (points[k + 1]?.[0] ?? Infinity) > seconds / 50).map(p => p[1]);
  const up = padded(extent([...late(plans), ...late(bounds)]));
  chart(node, "Plan and bound over time", (svg, width) => {
    const {x, y} = axes(svg, width, 230, {across: [0, seconds], up, xTitle: "Seconds", yTitle: title});
    const within = value => y(Math.min(Math.max(value, up[0]), up[1]));
    for (const [points, stroke, r] of [[bounds, GREEN, 6], [plans, BLUE, 3.5]]) {
      if (!points.length) continue;
      steps(svg, points, x, within, {stroke});
      draw(svg, "circle", {cx: x(seconds), cy: y(points.at(-1)[1]), r, fill: stroke});
    }
    return {height: 230};
  });
}

function offerSearch(plan) {
  const box = add(plan, "input", {type: "search", placeholder: "Find a name", "aria-label": "Find a name in the plan"});
  plan.querySelector("h2").after(box);
  box.oninput = () => {
    const wanted = box.value.toLowerCase();
    for (const row of plan.querySelectorAll("tbody tr"))
      row.hidden = ![...row.cells].some(cell => cell.textContent.toLowerCase().includes(wanted));
  };
}

const data = JSON.parse(document.getElementById("data").textContent);
if (data.picture) showPicture(data.picture, data);
if (data.progress) showProgress(data);
document.querySelectorAll("#plan").forEach(offerSearch);
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (drawnWidth !== innerWidth) redraws.forEach(redraw => redraw());
  drawnWidth = innerWidth;
});
