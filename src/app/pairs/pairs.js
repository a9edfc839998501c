// match and teams: the table as a heat map, with the plan on it.

function heatImage(heat, rows, columns, depth) {
  const canvas = Object.assign(document.createElement("canvas"), {width: columns, height: rows});
  const pen = canvas.getContext("2d");
  heat.forEach((value, at) => {
    pen.fillStyle = value === null ? "#e4e4e4" : `hsl(207 68% ${97 - 36 * depth(value)}%)`;
    pen.fillRect(at % columns, Math.floor(at / columns), 1, 1);
  });
  return canvas.toDataURL();
}

/** Each team as a row of its members, which take up their shares of its total. */
function showTeams({teams, groups, all_teams}) {
  const node = section(
    "teams", "The teams", all_teams > teams.length ? `The first ${teams.length} of ${figure(all_teams, 12)}.` : "");
  if (groups.length <= COLOURS.length) legend(node, groups.map((name, k) => [colourOf(k), name]));
  const sizeOf = team => team.members.reduce((sum, member) => sum + Math.abs(member[2]), 0);
  const nameOf = ([name, group]) => (groups.length ? `${name} (${groups[group]})` : name);
  chart(node, "Members of each team", (svg, width) => {
    const row = 44, left = Math.min(widest(teams.map(team => team.name)), width / 4) + 10;
    const totals = teams.map(team => figure(team.total) + (team.is_worst ? ", the worst" : ""));
    const unit = (width - left - widest(totals) - 10) / (extent(teams.map(sizeOf))[1] || 1);
    teams.forEach((team, k) => {
      const y = 4 + k * row;
      let x = left;
      draw(svg, "text", {x: left - 8, y: y + 14, "text-anchor": "end"}, fitted(team.name, left - 9));
      for (const member of team.members) {
        const size = Math.abs(member[2]) * unit, text = `${member[0]} ${figure(member[2])}`;
        draw(svg, "rect", {x, y, width: Math.max(size - 1, 0.5), height: 20, fill: colourOf(member[1])});
        if (widest([text]) < size - 10) draw(svg, "text", {x: x + 5, y: y + 14, style: "fill: #fff"}, text);
        x += size;
      }
      draw(svg, "text", {x: x + 6, y: y + 14}, totals[k]);
      draw(svg, "text", {x: left, y: y + 34, class: "axis"}, fitted(team.members.map(nameOf).join(", "), width - left));
    });
    const describe = (_, y) => teams[Math.floor(y / row)]?.members.map(nameOf).join(", ");
    return {height: teams.length * row + 4, describe};
  });
}

function showPicture(picture, data) {
  if (picture.teams?.length) showTeams(picture);
  if (picture.heat) showMatrix(picture, data);
}

function showMatrix({size, agents, tasks, heat, pairs, worst, all_pairs}, {maximize}) {
  const exact = size[0] === agents.length && size[1] === tasks.length;
  const range = extent(heat.filter(value => value !== null)), [poor, good] = maximize ? range : [range[1], range[0]];
  const node = section("matrix", "The chosen pairs",
    "Agents run down and tasks across." + (exact ? "" : " Each square is the mean of a sample from a block of pairs.") +
      (pairs.length < all_pairs ? ` A sample of the ${figure(all_pairs, 12)} pairs is drawn.` : ""));
  legend(node, [
    [INK, "In the plan"], [PURPLE, worst],
    ...(range[0] < range[1] ?
        [["hsl(207 68% 61%)", `Best, ${figure(good)}`], ["hsl(207 68% 94%)", `Worst, ${figure(poor)}`]] :
        []),
    ...(heat.includes(null) ? [["#e4e4e4", "Forbidden"]] : [])
  ]);
  const image = heatImage(heat, agents.length, tasks.length, scale([poor, good], [0, 1]));
  const chosen = new Set(pairs.map(([agent, task]) => `${agent} ${task}`));
  chart(node, "Heat map of the pairs", (svg, width) => {
    const left = Math.min(widest(agents), width / 4) + 8;
    const w = Math.min((width - left - 2) / tasks.length, 110),
          h = Math.min(Math.max(620 / agents.length, exact && agents.length <= 50 ? 16 : 0),
            Math.max(w, agents.length <= 50 ? 16 : 0, 200 / agents.length), 34);
    const upright = widest(tasks) > w - 6, top = upright ? Math.min(widest(tasks), 110) + 10 : 22;
    draw(svg, "image", {
      href: image,
      x: left,
      y: top,
      width: w * tasks.length,
      height: h * agents.length,
      preserveAspectRatio: "none",
      style: "image-rendering: pixelated"
    });
    agents.forEach((name, row) => {
      if (row % Math.ceil(14 / h) === 0)
        draw(svg, "text", {x: left - 6, y: top + (row + 0.5) * h + 4, "text-anchor": "end"}, fitted(name, left - 7));
    });
    tasks.forEach((name, column) => {
      const x = left + (column + 0.5) * w;
      if (column % Math.ceil(14 / w) > 0) return;
      draw(svg, "text",
        upright ? {transform: `translate(${x + 4},${top - 6}) rotate(-90)`} : {x, y: top - 7, "text-anchor": "middle"},
        fitted(name, 110));
    });
    const texts = exact && h >= 16 && w >= 24 ? heat.map(value => (value === null ? "×" : figure(value))) : [];
    const hasNumbers = texts.length > 0 && widest(texts) < w - 6;
    const across = scale([0, size[1]], [left, left + w * tasks.length]),
          down = scale([0, size[0]], [top, top + h * agents.length]);
    for (const isWorst of [0, 1]) {
      const least = isWorst ? 6 : pairs.length > 2000 ? 1.5 : 3;
      const boxW = Math.max(across(1) - left - 2, least), boxH = Math.max(down(1) - top - 2, least);
      const box = ([agent, task]) =>
        `M${across(task + 0.5) - boxW / 2},${down(agent + 0.5) - boxH / 2}h${boxW}v${boxH}h${- boxW}z`;
      const d = pairs.filter(pair => pair[2] === isWorst).map(box);
      draw(svg, "path", {d: d.join(""), fill: isWorst ? PURPLE : INK, class: isWorst ? "worst" : "chosen"});
    }
    if (hasNumbers)
      texts.forEach((text, at) => {
        const row = Math.floor(at / tasks.length), column = at % tasks.length;
        draw(svg, "text", {
          x: left + (column + 0.5) * w,
          y: top + (row + 0.5) * h + 4,
          "text-anchor": "middle",
          style: chosen.has(`${row} ${column}`) ? "fill: #fff; font-weight: 700" : ""
        },
          text);
      });
    function describe(x, y) {
      const row = Math.floor((y - top) / h), column = Math.floor((x - left) / w),
            value = heat[row * tasks.length + column];
      if (agents[row] === undefined || tasks[column] === undefined) return "";
      return `${exact ? "" : "The block from "}${agents[row]} on ${tasks[column]}: ` +
        (value === null ? "forbidden" : figure(value)) +
        (exact && chosen.has(`${row} ${column}`) ? ", in the plan" : "");
    }
    return {height: top + h * agents.length + 4, describe};
  });
}
