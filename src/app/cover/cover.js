// cover: each task's chance and team, and how outcomes spread.

function percent(chance) {
  const digits = chance < 1 ? Math.min(Math.max(Math.ceil(-Math.log10(1 - chance)) - 1, 1), 7) : 0;
  return `${(100 * chance).toFixed(digits)}%`;
}

function showTasks({tasks, all_tasks, unattended: [count, value, names]}) {
  const most = 40, orders = [() => 0, (a, b) => a.chance - b.chance, (a, b) => b.value - a.value];
  const kept = all_tasks > tasks.length ? `the ${figure(tasks.length)} that lose the most, out of ` : "";
  const node = section("tasks", "Each task's chance and team",
    all_tasks > most ? `The first ${most} of ${kept}${figure(all_tasks, 12)} tasks with a team.` : "");
  if (count)
    add(node, "p", {class: "unattended"},
      `Nobody is sent to ${figure(count, 12)} task${count > 1 ? "s" : ""}, worth ${figure(value)} in all: ${names}.`);
  let order = orders[0];
  menu(
    add(node, "div", {class: "controls"}), "First", ["Most value lost", "Lowest chance", "Highest value"], choice => {
      order = orders[choice];
      redraw();
    });
  const redraw = chart(node, "Chance of each task", (svg, width) => {
    const shown = [...tasks].sort(order).slice(0, most), row = 38;
    const left = Math.min(widest(shown.map(task => task.name)), width / 4) + 10;
    const room = width - left - widest(shown.map(task => percent(task.chance))) - 10;
    shown.forEach((task, k) => {
      const y = 4 + k * row;
      draw(svg, "text", {x: left - 8, y: y + 12, "text-anchor": "end"}, fitted(task.name, left - 9));
      draw(svg, "rect", {x: left, y, width: room, height: 15, fill: GREY});
      draw(svg, "rect", {x: left, y, width: room * task.chance, height: 15, fill: BLUE});
      draw(svg, "text", {x: width, y: y + 12, "text-anchor": "end"}, percent(task.chance));
      draw(svg, "text", {x: left, y: y + 29, class: "axis"}, fitted(task.team, width - left));
    });
    function describe(_, y) {
      const task = shown[Math.floor(y / row)];
      const lost = task && figure(task.value * (1 - task.chance), 3);
      return task && `${task.name} is worth ${figure(task.value)}, and ${lost} of that is expected to be lost.`;
    }
    return {height: shown.length * row + 4, describe};
  });
}

function showOutcomes({outcomes, objective, gap_limit, cvar}, title) {
  const at = share => outcomes[Math.floor(share * (outcomes.length - 1))], sampled = gap_limit !== undefined;
  const node = section("outcomes", "The spread of outcomes",
    `The plan's expected value in ${figure(outcomes.length)} drawn scenarios. ` +
      `Nine in ten lie from ${figure(at(0.05), 5)} to ${figure(at(0.95), 5)}.`);
  legend(node, [
    [BLUE, "Scenarios"], [INK, title], ...(cvar < 1 ? [[PURPLE, `The worst ${figure(100 * cvar)}%`]] : []),
    ...(sampled ? [["#17734a66", "Where the best plan's objective lies, with 95% confidence"]] : [])
  ]);
  const across = padded(extent([at(0), at(1), objective, objective + (gap_limit ?? 0)])), bins = 40;
  const counts = Array(bins).fill(0), edge = scale([0, bins], across), binOf = scale(across, [0, bins]);
  for (const outcome of outcomes) counts[Math.floor(binOf(outcome))] += 100 / outcomes.length;
  chart(node, "Histogram of outcomes", (svg, width) => {
    const peak = extent(counts)[1] * 1.05;
    const {x, y} =
      axes(svg, width, 240, {across, up: [0, peak], xTitle: "Expected value in a scenario", yTitle: "% of scenarios"});
    counts.forEach((count, bin) => draw(svg, "rect", {
      x: x(edge(bin)),
      y: y(count),
      width: x(edge(1)) - x(edge(0)) - 1,
      height: y(0) - y(count),
      fill: cvar < 1 && edge(bin + 0.5) <= at(cvar) ? PURPLE : BLUE
    }));
    if (sampled)
      draw(svg, "rect", {
        x: x(objective),
        y: y(peak),
        width: x(objective + gap_limit) - x(objective),
        height: y(0) - y(peak),
        fill: "#17734a66"
      });
    draw(svg, "path", {d: `M${x(objective)},${y(peak)}V${y(0)}`, stroke: INK, "stroke-width": 2});
    return {height: 240};
  });
}

function showPicture(picture, {title}) {
  if (picture.outcomes) showOutcomes(picture, title);
  showTasks(picture);
}
