// The Gantt chart and the jobs in the shop, which zoom together.
(() => {
  const MOST_BARS = 1200; // more would be slow, so the shorter spells share a few long paths
  const SPELLS_PER_ROW = 300;
  const SLICES = 3000; // of the view; finer than a screen can show
  const { heights, pale, ink, grey, faint } = data.look;
  const rowHeight = data.lanes.length < 16 ? 40 : 24;
  const machines = data.stations.length - 1;
  const config = { displayModeBar: false, responsive: true, doubleClick: "autosize", typesetMath: false, showTips: false };
  let view = [0, data.edge];

  // Plotly reads tags and entities in every text.
  const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  function shorten(text, length) {
    const characters = [...text];
    if (characters.length <= length) return text;
    const tail = Math.floor((length - 1) / 3);
    return `${characters.slice(0, length - 1 - tail).join("")}…${characters.slice(-tail).join("")}`;
  }
  const rowNames = ["Entry", ...data.lanes.map(([name]) => shorten(name, 22))];
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: "13px system-ui" });
  const left = 22 + Math.max(...rowNames.map((name) => ruler.measureText(name).width));

  const heading = (job) => `<b>Job ${job + 1}: ${plain(shorten(typeOf(job).name, 60))}</b>`;
  function details({ row, activity, start, end, job, step }) {
    const station = (number) => plain(shorten(data.stations[number], 40));
    let place = `at ${station(Math.min(row, machines))}, step ${step + 1}`;
    if (row > machines) {
      const { origin, source, target, loadEnd } = tripAt(row - machines - 1, start);
      if (activity === "handling") place = `at ${station(start < loadEnd ? source : target)}`;
      else if (activity === "empty") place = `from ${station(origin)} to ${station(source)}`;
      else place = `from ${station(source)} to ${station(target)}`;
    }
    const span = end > data.end
      ? `from ${timeText(start)} on`
      : `${timeText(start)} to ${timeText(end)} (${timeText(end - start)})`;
    return `${heading(job)}<br>${data.words[activity]} ${place}<br>${span}`;
  }

  // The spells in view, in groups that look alike.
  function groupsInView() {
    const groups = new Map();
    data.lanes.forEach(([, , spells], lane) => {
      const first = countUpTo(spells, view[0], ([, , end]) => end);
      const last = countUpTo(spells, view[1], ([, start]) => start);
      for (const [activity, start, end, job, step] of spells.slice(first, last)) {
        const colour = { blocked: ink, empty: grey }[activity] ?? typeOf(job).colour;
        const key = activity + colour;
        if (!groups.has(key)) groups.set(key, { activity, colour, spells: [] });
        groups.get(key).spells.push({ row: lane + 1, activity, start, end, job, step });
      }
    });
    return [...groups.values()];
  }

  const pixelsPerTime = () => (byId("gantt").clientWidth - left) / (view[1] - view[0]);

  function asBars({ activity, colour, spells }) {
    const pixels = pixelsPerTime();
    const label = ({ start, end, job }) => {
      const room = (end - start) * pixels - 4;
      const texts = [...[40, 16, 10].map((length) => shorten(typeOf(job).name, length)), `#${job + 1}`];
      return plain(texts.find((text) => (ruler.measureText(text).width * 11) / 13 < room) ?? "");
    };
    const labelled = activity === "processing" || activity === "loaded";
    return {
      type: "bar",
      orientation: "h",
      y: spells.map((spell) => spell.row),
      base: spells.map((spell) => spell.start),
      x: spells.map((spell) => spell.end - spell.start),
      customdata: spells.map((spell) => spell.start),
      hovertext: spells.map(details),
      width: heights[activity],
      text: labelled ? spells.map(label) : undefined,
      textposition: "inside",
      insidetextanchor: "middle",
      constraintext: "none",
      textangle: 0,
      textfont: { size: 11, color: typeOf(spells[0].job).ink },
      marker: {
        color: colour,
        line: { color: "white", width: activity === "processing" ? 0.5 : 0 },
        pattern: activity === "blocked" ? { shape: "/", size: 5, bgcolor: ink, fgcolor: "white", solidity: 0.2 } : {},
      },
    };
  }

  // One filled comb for each row. Spells that start in one slice of the view share a tooth.
  function asCombs({ activity, colour, spells }) {
    const [x, y, hovertext] = [[], [], []];
    const slice = (spell) => Math.floor((SLICES * spell.start) / (view[1] - view[0]));
    spells.forEach((spell, index) => {
      const { row, start, end } = spell;
      const newRow = row !== spells[index - 1]?.row;
      if (!newRow && slice(spell) === slice(spells[index - 1])) {
        x.fill(x.at(-1) + end - start, -2);
        return;
      }
      if (newRow) [x, y, hovertext].forEach((list) => list.push(null));
      const [top, bottom, text] = [row - heights[activity] / 2, row + heights[activity] / 2, details(spell)];
      x.push(start, start, end, end);
      y.push(bottom, top, top, bottom);
      hovertext.push(text, text, text, text);
    });
    const line = { width: 0, simplify: false };
    return { x, y, hovertext, line, mode: "lines", fill: "toself", fillcolor: colour, hoveron: "points" };
  }

  // By vehicle, so that jobs which enter together do not hide each other.
  const entryHeights = [];
  trips.forEach((own, vehicle) => {
    for (const { job, step } of own) if (step === 0) entryHeights[job] = 0.7 * ((vehicle + 0.5) / trips.length - 0.5);
  });

  function entries() {
    const jobs = [...data.entryDates.keys()].filter((job) => view[0] <= data.entryDates[job] && data.entryDates[job] <= view[1]);
    const stride = Math.ceil(jobs.length / SLICES);
    const shown = jobs.filter((_, index) => index % stride === 0);
    const colours = shown.map((job) => typeOf(job).colour);
    return {
      mode: "markers",
      x: shown.map((job) => data.entryDates[job]),
      y: shown.map((job) => entryHeights[job]),
      hovertext: shown.map((job) => `${heading(job)}<br>enters at ${timeText(data.entryDates[job])}`),
      cliponaxis: false,
      marker: { symbol: jobs.length > 100 ? "line-ns-open" : "triangle-down", size: 12, color: colours },
    };
  }

  function layout(plotHeight, yaxis, shapes) {
    const stop = { type: "line", x0: data.end, x1: data.end, yref: "paper", y0: 0, y1: 1, line: { color: ink, dash: "dash", width: 1.5 } };
    return {
      height: plotHeight + 38,
      margin: { l: left, r: 16, t: 8, b: 30 },
      font: { family: "system-ui, sans-serif", size: 13, color: ink },
      hoverlabel: { bgcolor: "white", bordercolor: grey, font: { color: ink }, align: "left" },
      hovermode: "closest",
      barmode: "overlay",
      showlegend: false,
      xaxis: { range: [...view], showgrid: true, gridcolor: faint, zeroline: false, linecolor: grey, tickformat: ".3~f" },
      yaxis: { fixedrange: true, zeroline: false, gridcolor: faint, ticklabelstandoff: 10, ...yaxis },
      shapes: data.deadlock.length ? [...shapes, stop] : shapes,
    };
  }

  const across = (y, dash) => ({ type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, line: { color: grey, width: 1, dash } });

  function drawGantt() {
    const groups = groupsInView();
    const length = ({ start, end }) => end - start;
    const lengths = Float64Array.from(groups.flatMap((group) => group.spells), length).sort();
    const short = lengths.length > MOST_BARS ? Math.max(lengths.at(-MOST_BARS), 2 / pixelsPerTime()) : 0;
    const traces = groups.flatMap((group) =>
      [[asBars, (spell) => length(spell) > short], [asCombs, (spell) => length(spell) <= short]]
        .map(([draw, takes]) => [draw, group.spells.filter(takes)])
        .filter(([, spells]) => spells.length)
        .map(([draw, spells]) => ({ ...draw({ ...group, spells }), opacity: group.activity === "handling" ? pale : 1 })),
    );
    const rows = { range: [rowNames.length - 0.4, -0.5], tickvals: [...rowNames.keys()], ticktext: rowNames.map(plain), showgrid: false };
    const all = [...traces, entries()].map((trace) => ({ ...trace, hoverinfo: "text" }));
    Plotly.react("gantt", all, layout(rowNames.length * rowHeight, rows, [across(machines + 0.5, "solid")]), config);
  }

  function drawInside() {
    const most = data.inside.reduce((high, [, jobs]) => Math.max(high, jobs), 1);
    const trace = {
      x: data.inside.map(([time]) => time),
      y: data.inside.map(([, jobs]) => jobs),
      mode: "lines",
      line: { shape: "hv", color: "#0072B2", width: 1.5 },
      fill: "tozeroy",
      fillcolor: "#0072B222",
      hovertemplate: "%{y} in the shop from %{x:.3~f}<extra></extra>",
    };
    const counts = { range: [0, most * 1.15], dtick: Math.ceil(most / 5) };
    Plotly.react("inside", [trace], layout(130, counts, data.maxJobs ? [across(data.maxJobs, "dot")] : []), config);
  }

  function zoomTo(start, end) {
    const span = Math.min(Math.max(end - start, 0.001), data.edge);
    const from = Math.min(Math.max(start, 0), data.edge - span);
    view = [from, from + span];
    const part = `Showing ${timeText(from)} to ${timeText(Math.min(from + span, data.end))} of ${timeText(data.end)}.`;
    byId("view").textContent = span < data.edge ? part : "";
    drawGantt();
    drawInside();
  }

  // By shares of the view's width.
  const move = (start, end) => zoomTo(view[0] + start * (view[1] - view[0]), view[1] + end * (view[1] - view[0]));

  // A long schedule opens on its beginning, where single bars can be told apart.
  const most = Math.max(...data.lanes.map(([, , spells]) => spells.length));
  zoomTo(0, most > 2 * SPELLS_PER_ROW ? Number(((data.end * SPELLS_PER_ROW) / most).toPrecision(1)) : data.edge);
  addEventListener("resize", drawGantt); // other labels fit
  byId("earlier").addEventListener("click", () => move(-0.5, -0.5));
  byId("later").addEventListener("click", () => move(0.5, 0.5));
  byId("zoom-in").addEventListener("click", () => move(1 / 3, -1 / 3));
  byId("zoom-out").addEventListener("click", () => move(-1, 1));
  byId("whole").addEventListener("click", () => zoomTo(0, data.edge));
  for (const chart of [byId("gantt"), byId("inside")]) {
    chart.on("plotly_relayout", (change) => {
      if (change["xaxis.autorange"]) zoomTo(0, data.edge);
      else zoomTo(...chart.layout.xaxis.range);
    });
    chart.on("plotly_click", ({ points: [point] }) => replay.show(point.customdata ?? point.x));
  }
})();
