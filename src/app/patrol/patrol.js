// patrol: the routes on a map at a chosen time, and a timeline of the visits.

function timeText({clock}, step) {
  if (!clock) return `${step}`;
  const [begin, seconds, hasDate] = clock, moment = 1000 * (begin + step * seconds);
  if (!(Math.abs(moment) < 2e14)) return `${step}`;
  const text = new Date(moment).toISOString(), time = text.slice(11, seconds % 60 ? 19 : 16),
        day = Math.floor(moment / 864e5);
  return hasDate ? `${text.slice(5, 10)} ${time}` : time + (day ? ` (day ${day + 1})` : "");
}

/** The point at a share of a line's length, and the direction there in degrees. */
function along(line, share) {
  const lengths = line.slice(1).map((point, k) => Math.hypot(point[0] - line[k][0], point[1] - line[k][1]));
  const length = lengths.reduce((sum, one) => sum + one, 0);
  let left = share * length, k = 0;
  for (; k < lengths.length - 1 && left > lengths[k]; ++k) left -= lengths[k];
  const [from, to = from] = line.slice(k), part = left / (lengths[k] || 1);
  const at = [0, 1].map(axis => from[axis] + (to[axis] - from[axis]) * part);
  return {at, passed: k + 1, length, angle: Math.atan2(to[1] - from[1], to[0] - from[0]) * 180 / Math.PI};
}

function paintRoute(layer, view, stops, agent) {
  const moves = new Map(stops.slice(1).map((stop, k) => [`${stops[k][1]},${stop[1]}`, view.way(stops[k][1], stop[1])]));
  const d = [...moves.values()].map(line => `M${line.join("L")}`).join("");
  draw(layer, "path",
    {d, fill: "none", stroke: colourOf(agent), "stroke-width": 2, "stroke-linejoin": "round", opacity: 0.8});
  const arrows = [];
  for (const line of [...moves.values()].slice(0, 1000)) {
    const {at, angle, length} = along(line, 0.6);
    if (length < 14 || arrows.some(other => Math.hypot(other[0] - at[0], other[1] - at[1]) < 30)) continue;
    arrows.push(at);
    draw(layer, "path",
      {d: "M5,0L-5,4.5V-4.5z", transform: `translate(${at}) rotate(${angle})`, fill: colourOf(agent), class: "arrow"});
  }
}

/** The whole shift: where events are, every route, and where each agent begins. */
function paintShift(layer, {sites, agents}, {only}, view) {
  const busiest = extent(sites.map(site => site.rate))[1] || 1;
  for (const site of [...sites].sort((a, b) => b.rate - a.rate)) {
    const [cx, cy] = view.place(site), r = Math.max(1.8 * view.radius * Math.sqrt(site.rate / busiest), 1.5);
    draw(layer, "circle", {
      cx,
      cy,
      r,
      fill: "#f5b82e",
      "fill-opacity": 0.65,
      stroke: site.visits.length ? INK : "none",
      "stroke-width": 0.7
    });
  }
  agents.forEach(({stops}, agent) => {
    if (only >= 0 && agent !== only) return;
    paintRoute(layer, view, stops, agent);
    const [x, y] = view.place(sites[stops[0][1]]);
    draw(layer, "rect", {x: x - 5, y: y - 5, width: 10, height: 10, fill: INK, stroke: "#fff"});
  });
}

/** The agents and the sites as they are at a time. */
function paintMoment(layer, {sites, agents}, {time, only}, view) {
  for (const site of sites) {
    const last = site.visits.findLast(visit => visit[0] <= time)?.[0] ?? -site.unwatched;
    site.chance = 1 - Math.exp(-site.rate * (time - last));
  }
  const greatest = extent(sites.map(site => site.chance))[1] || 1;
  for (const site of sites) {
    const [cx, cy] = view.place(site), fill = `hsl(42 95% ${100 - 48 * site.chance / greatest}%)`;
    draw(layer, "circle", {cx, cy, r: view.radius, fill, stroke: "#8a949e", "stroke-width": view.radius > 4 ? 1 : 0.4});
  }
  agents.forEach(({stops}, agent) => {
    if (only >= 0 && agent !== only) return;
    const past = Math.max(stops.findLastIndex(stop => stop[0] <= time), 0),
          [from, to = from] = stops.slice(past, past + 2);
    const line = view.way(from[1], to[1]),
          {at, passed} = along(line, Math.max((time - from[0]) / (to[0] - from[0] || 1), 0));
    paintRoute(layer, view, stops.slice(Math.max(past - 7, 0), past + 1), agent);
    draw(layer, "polyline",
      {points: [...line.slice(0, passed), at].join(" "), fill: "none", stroke: colourOf(agent), "stroke-width": 2});
    draw(layer, "circle",
      {cx: at[0], cy: at[1], r: 6, fill: colourOf(agent), stroke: "#fff", "stroke-width": 1.5, class: "agent"});
  });
}

/** Fits these points to the width. */
function mapView({sites, ways}, points, width) {
  const [xs, ys] = [0, 1].map(axis => extent(points.map(point => point[axis]))), margin = 34;
  const span = Math.max(xs[1] - xs[0], ys[1] - ys[0]) || 1;
  const zoom = Math.min((width - 2 * margin) / (xs[1] - xs[0] || span), 600 / (ys[1] - ys[0] || span));
  const project =
    ([x, y]) => [width / 2 + (x - (xs[0] + xs[1]) / 2) * zoom, margin + (ys[1] - y) * zoom].map(v => +v.toFixed(1));
  const place = site => project([site.x, site.y]);
  return {
    zoom,
    project,
    place,
    height: (ys[1] - ys[0]) * zoom + 2 * margin + 14,
    radius: Math.min(Math.max(width / 7 / Math.sqrt(sites.length), 2.5), 11),
    way: (from, to) => ways?.[`${from},${to}`]?.map(project) ?? [place(sites[from]), place(sites[to])]
  };
}

function paintScale(svg, {zoom, height}, metresAUnit) {
  const length = ticks([0, 140 / zoom], 1).concat(ticks([0, 140 / zoom], 3)).reduce((a, b) => Math.max(a, b));
  const metres = length * metresAUnit;
  const text = !metres ? `${figure(length)} units of x, y` :
    metres < 1000 ? `${figure(metres)} m` :
                    `${figure(metres / 1000)} km`;
  draw(svg, "rect", {x: 0, y: height - 22, width: length * zoom + widest([text]) + 18, height: 22, fill: "#fff"});
  draw(svg, "path", {d: `M4,${height - 14}v6h${length * zoom}v-6`, fill: "none", stroke: INK, class: "scale"});
  draw(svg, "text", {x: length * zoom + 10, y: height - 6}, text);
}

function paintMap(svg, width, picture, state) {
  const {sites, agents, streets, ways} = picture, all = sites.map(site => [site.x, site.y]);
  const onRoutes =
    [...agents.flatMap(({stops}) => stops.map(stop => all[stop[1]])), ...Object.values(ways ?? {}).flat()];
  const view = mapView(picture, state.closeUp ? onRoutes : all.concat(onRoutes), width);
  if (streets) {
    const d = streets.map(line => `M${line.map(view.project).join("L")}`).join("");
    draw(svg, "path", {d, fill: "none", stroke: "#c9d0d7", class: "streets"});
  }
  const layer = draw(svg, "g");
  state.paintMap = () => {
    layer.replaceChildren();
    (state.time === null ? paintShift : paintMoment)(layer, picture, state, view);
  };
  state.paintMap();
  for (const site of sites.length <= 20 ? sites : []) {
    const text = fitted(site.name, 120), half = widest([text]) / 2, [x, y] = view.place(site);
    const halo = {stroke: "#fff", "stroke-width": 3, "paint-order": "stroke"};
    if (x > 0 && x < width)
      draw(svg, "text",
        {x: Math.min(Math.max(x, half), width - half), y: y - view.radius - 6, "text-anchor": "middle", ...halo}, text);
  }
  if (picture.has_points) paintScale(svg, view, picture.metres_a_unit);
  function describe(x, y) {
    const away = sites.map(view.place).map(place => Math.hypot(place[0] - x, place[1] - y));
    const site = sites[away.indexOf(extent(away)[0])];
    return `${site.name}: ${figure(site.rate, 3)} events a step; visits: ${site.visits.length}`;
  }
  return {height: view.height, describe};
}

function showMap(picture, state) {
  const {agents, end, horizon, has_points, streets} = picture;
  const node = section("map", "The routes",
    "A circle's area shows how many events a site has, and a ring shows that it is visited. " +
      (!has_points ? "The sites have no coordinates, so they stand on a circle." :
          streets  ? "North is up." :
                     "North is up, and moves are drawn straight.") +
      (end < horizon ? ` The first ${end} of ${horizon} steps are drawn.` : ""));
  const controls = add(node, "div", {class: "controls"}), play = add(controls, "button", {}, "Play");
  const slider = add(controls, "input", {type: "range", min: 0, max: end, value: 0, "aria-label": "Time"}),
        clock = add(controls, "output"), whole = add(controls, "button", {}, "Whole shift");
  const choose = change => choice => {
    change(choice);
    redraws.forEach(redraw => redraw());
  };
  menu(controls, "Agent", ["All", ...agents.map(agent => agent.name)], choose(choice => state.only = choice - 1));
  menu(controls, "Show", ["All sites", "The routes"], choose(choice => state.closeUp = choice > 0));
  const routes =
    agents.length <= COLOURS.length ? agents.map(({name}, agent) => [colourOf(agent), `Agent ${name}`]) : [];
  legend(node, [["#f5b82e", "Events"], [INK, "Start"], ...routes]);
  chart(node, "Map of the routes", (svg, width) => paintMap(svg, width, picture, state));
  const caption = add(node, "p", {class: "hint", hidden: ""},
    "At this time, the darker sites are the likelier to have an event that nobody has seen.");
  let timer = 0;
  function stop() {
    clearInterval(timer);
    timer = 0;
    play.textContent = "Play";
  }
  function goTo(time) {
    state.time = time === null ? null : Math.min(time, end);
    slider.value = state.time ?? 0;
    caption.hidden = whole.hidden = time === null;
    clock.textContent = time === null ? "" : (picture.clock ? "" : "Time ") + timeText(picture, Math.floor(state.time));
    state.paintMap();
    state.paintCursor?.();
    if (time === null || time >= end) stop();
  }
  slider.oninput = () => goTo(+slider.value);
  play.onclick = () => {
    if (timer) return stop();
    if (state.time === null || state.time >= end) goTo(0);
    play.textContent = "Pause";
    timer = setInterval(() => goTo(state.time + Math.max(end / 600, 0.125)), 50);
  };
  whole.onclick = () => goTo(null);
  goTo(null);
}

function showTimeline(picture, state) {
  const most = 40, row = 16, {sites, end} = picture;
  const shown = [...sites].sort((a, b) => b.rate * b.weight - a.rate * a.weight).slice(0, most);
  const node = section("timeline", "The visits",
    sites.length > most ? `The ${most} busiest of ${figure(sites.length)} sites.` : "The busiest sites come first.");
  chart(node, "Timeline of visits", (svg, width) => {
    const left = Math.min(widest(shown.map(site => site.name)), width / 4) + 12,
          x = scale([0, end], [left, width - 12]);
    const bottom = 20 + shown.length * row, size = Math.min(Math.max(x(1) - left - 1, 1.5), 10);
    marksAcross(svg, x, ticks([0, end], (width - left) / 110, 1).map(step => [step, timeText(picture, step)]), 20,
      bottom, 12, width);
    shown.forEach((site, k) => draw(
                    svg, "text", {x: left - 10, y: 32 + k * row, "text-anchor": "end"}, fitted(site.name, left - 11)));
    const paths = COLOURS.map(() => []);
    shown.forEach((site, k) => {
      for (const [time, agent] of site.visits) {
        if (state.only < 0 || agent === state.only)
          paths[agent % COLOURS.length].push(`M${x(time) - size / 2},${23 + k * row}h${size}v10h${- size}z`);
      }
    });
    paths.forEach((d, k) => draw(svg, "path", {d: d.join(""), fill: COLOURS[k]}));
    const cursor = draw(svg, "path", {stroke: INK});
    state.paintCursor = () => cursor.setAttribute("d", state.time === null ? "" : `M${x(state.time)},18V${bottom}`);
    state.paintCursor();
    return {height: bottom + 2};
  });
}

function showPicture(picture, _data) {
  picture.sites =
    picture.sites.map(([name, x, y, rate, weight, unwatched]) => ({name, x, y, rate, weight, unwatched, visits: []}));
  picture.agents.forEach(
    ({stops}, agent) => stops.slice(1).forEach(([time, site]) => picture.sites[site].visits.push([time, agent])));
  for (const site of picture.sites) site.visits.sort((a, b) => a[0] - b[0]);
  const state = {time: null, only: -1, closeUp: false};
  showMap(picture, state);
  showTimeline(picture, state);
}
