// patrol: the routes on a map at a chosen time, and a timeline of the visits.

const COLOURS = [BLUE, RED, "#17734a", "#7e3fa8", "#b8860b", "#0e8f9e", "#c2327a", "#5a6672"];
const colourOf = agent => COLOURS[agent % COLOURS.length];

function timeText({clock}, step) {
  if (!clock) return `${step}`;
  const [begin, seconds, hasDate] = clock, moment = new Date(1000 * (begin + step * seconds));
  if (!(Math.abs(moment) < 2e14)) return `${step}`;
  const text = moment.toISOString(), time = text.slice(11, seconds % 60 ? 19 : 16), day = Math.floor(moment / 864e5);
  return hasDate ? `${text.slice(5, 10)} ${time}` : time + (day ? ` (day ${day + 1})` : "");
}

/** Draws the agents and the sites as they are at a time. */
function paintMoment(layer, {sites, agents}, {time, only}, places, radius) {
  layer.replaceChildren();
  sites.forEach((site, k) => {
    const last = site.visits.findLast(visit => visit[0] <= time)?.[0] ?? -site.unwatched;
    const chance = 1 - Math.exp(-site.rate * (time - last));
    draw(layer, "circle", {
      cx: places[k][0],
      cy: places[k][1],
      r: radius,
      fill: `hsl(42 95% ${100 - 48 * chance}%)`,
      stroke: "#8a949e",
      "stroke-width": radius > 4 ? 1 : 0.4
    });
  });
  agents.forEach(({stops}, agent) => {
    if (only >= 0 && agent !== only) return;
    const past = Math.max(stops.findLastIndex(stop => stop[0] <= time), 0),
          [from, to = from] = stops.slice(past, past + 2);
    const share = Math.max((time - from[0]) / (to[0] - from[0] || 1), 0);
    const here = [0, 1].map(axis => places[from[1]][axis] * (1 - share) + places[to[1]][axis] * share);
    const trail = stops.slice(Math.max(past - 7, 0), past + 1).map(stop => places[stop[1]]);
    draw(layer, "polyline", {
      points: [...trail, here].join(" "),
      fill: "none",
      stroke: colourOf(agent),
      "stroke-width": 2.5,
      "stroke-linejoin": "round"
    });
    draw(layer, "circle",
      {cx: here[0], cy: here[1], r: 6, fill: colourOf(agent), stroke: "#fff", "stroke-width": 1.5, class: "agent"});
  });
}

function showMap(picture, state) {
  const {sites, agents, end, horizon, has_points} = picture;
  const node = section("map", "The routes",
    "A site grows darker with the chance that an event has arisen since its last visit." +
      (has_points ? " North is up, and moves are drawn straight." :
                    " The sites have no coordinates, so they stand on a circle.") +
      (end < horizon ? ` The first ${end} of ${horizon} steps are drawn.` : ""));
  const controls = add(node, "div", {class: "controls"}), play = add(controls, "button", {}, "Play");
  const slider = add(controls, "input", {type: "range", min: 0, max: end, value: end, "aria-label": "Time"}),
        clock = add(controls, "output");
  menu(controls, "Agent", ["All", ...agents.map(agent => agent.name)], choice => {
    state.only = choice - 1;
    redraws.forEach(redraw => redraw());
  });
  if (agents.length <= COLOURS.length) legend(node, agents.map(({name}, agent) => [colourOf(agent), `Agent ${name}`]));
  const [xs, ys] = ["x", "y"].map(axis => extent(sites.map(site => site[axis])));
  chart(node, "Map of the routes", (svg, width) => {
    const margin = 34, zoom = Math.min((width - 2 * margin) / (xs[1] - xs[0] || 1e-99), 460 / (ys[1] - ys[0] || 1e-99));
    const height = (ys[1] - ys[0]) * zoom + 2 * margin,
          radius = Math.min(Math.max(width / 9 / Math.sqrt(sites.length), 1.5), 11);
    const places = sites.map(({x, y}) => [width / 2 + (x - (xs[0] + xs[1]) / 2) * zoom, margin + (ys[1] - y) * zoom]);
    agents.forEach(({stops}, agent) => {
      if (state.only < 0 || agent === state.only)
        draw(svg, "polyline",
          {points: stops.map(stop => places[stop[1]]).join(" "), fill: "none", stroke: colourOf(agent), opacity: 0.3});
    });
    const layer = draw(svg, "g");
    state.paintMap = () => paintMoment(layer, picture, state, places, radius);
    state.paintMap();
    if (sites.length <= 40)
      sites.forEach(({name}, k) => {
        const text = fitted(name, 120), half = widest([text]) / 2;
        draw(svg, "text", {
          x: Math.min(Math.max(places[k][0], half), width - half),
          y: places[k][1] - radius - 4,
          "text-anchor": "middle",
          stroke: "#fff",
          "stroke-width": 3,
          "paint-order": "stroke"
        },
          text);
      });
    function describe(x, y) {
      const away = places.map(place => Math.hypot(place[0] - x, place[1] - y)),
            site = sites[away.indexOf(extent(away)[0])];
      return `${site.name}: ${figure(site.rate, 3)} events a step; visits: ${site.visits.length}`;
    }
    return {height, describe};
  });
  let timer = 0;
  function stop() {
    clearInterval(timer);
    timer = 0;
    play.textContent = "Play";
  }
  function goTo(time) {
    slider.value = state.time = Math.min(time, end);
    clock.textContent = (picture.clock ? "" : "Time ") + timeText(picture, Math.floor(state.time));
    state.paintMap();
    state.paintCursor?.();
    if (time >= end) stop();
  }
  slider.oninput = () => goTo(+slider.value);
  play.onclick = () => {
    if (timer) return stop();
    if (state.time >= end) goTo(0);
    play.textContent = "Pause";
    timer = setInterval(() => goTo(state.time + Math.max(end / 600, 0.125)), 50);
  };
  goTo(end);
}

function showTimeline(picture, state) {
  const most = 60, row = 16, {sites, end} = picture;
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
    state.paintCursor = () => cursor.setAttribute("d", `M${x(state.time)},18V${bottom}`);
    state.paintCursor();
    return {height: bottom + 2};
  });
}

function showPicture(picture) {
  picture.sites =
    picture.sites.map(([name, x, y, rate, weight, unwatched]) => ({name, x, y, rate, weight, unwatched, visits: []}));
  picture.agents.forEach(
    ({stops}, agent) => stops.slice(1).forEach(([time, site]) => picture.sites[site].visits.push([time, agent])));
  for (const site of picture.sites) site.visits.sort((a, b) => a[0] - b[0]);
  const state = {time: picture.end, only: -1};
  showMap(picture, state);
  showTimeline(picture, state);
}
