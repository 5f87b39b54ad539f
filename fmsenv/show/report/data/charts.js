// The overview, the Gantt chart and the jobs in the shop. The last two zoom together.
const charts = (() => {
  const PIXELS_PER_BAR = 16; // on the busiest machine, in the view that a long schedule opens on
  const RUN_GAP = 8; // pixels of idle time that the bar of a run may span
  const MOST_RUNS = 3000;
  const BUSY = "#1F4E79";
  const { ink, grey, faint, late } = data.look;
  const topRows = data.orders.some((order) => order.due !== null) ? ["Due", "Entry"] : ["Entry"];
  const rows = { entry: topRows.length - 1, first: topRows.length };
  const detailEnd = data.detailEnd ?? data.edge;
  let view = [0, data.edge];
  let picked = null; // the index of an order

  const width = () => byId("gantt").clientWidth;
  const laneNames = () => lanes.map(({ name }) => shorten(name, width() < 500 ? 10 : 22));
  const left = () => 20 + Math.max(...[...topRows, ...laneNames()].map(marks.textWidth));
  const right = () => (width() < 500 ? 30 : 40); // for half of the last label
  const pixels = () => Math.max(width() - left() - right(), 50);
  // A vehicle's bars count for less: a reader follows a job from machine to machine.
  const barsOf = ({ kind, spells }, span) => marks.inView(spells, span).filter((spell) => spell.activity.labelled).length / (kind === "vehicle" ? 2 : 1);
  const mostBars = (span) => Math.max(...lanes.map((lane) => barsOf(lane, span)));

  const across = (y, dash) => ({ type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, line: { color: grey, width: 1, dash } });
  const upright = (x, color, dash, thickness) => ({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color, dash, width: thickness } });

  function layout(span, plotHeight, yaxis, shapes) {
    const breaks = clock.breaks(span);
    const lines = breaks.length < pixels() / 30 ? breaks.map((time) => upright(time, ink, "dot", 1)) : [];
    if (data.deadlock.length) lines.push(upright(data.end, ink, "dash", 1.5));
    const bottom = data.calendar ? 42 : 30;
    return {
      height: plotHeight + 8 + bottom,
      margin: { l: left(), r: right(), t: 8, b: bottom, autoexpand: false },
      font: { family: "system-ui, sans-serif", size: 13, color: ink },
      hoverlabel: { bgcolor: "white", bordercolor: grey, font: { color: ink }, align: "left" },
      hovermode: "closest",
      barmode: "overlay",
      showlegend: false,
      xaxis: { range: [...span], showgrid: true, gridcolor: faint, zeroline: false, linecolor: grey, ticks: "outside", ticklen: 3, tickcolor: grey, ticklabeloverflow: "hide past div", ...clock.axis(span, pixels()) },
      yaxis: { fixedrange: true, zeroline: false, gridcolor: faint, ticklabelstandoff: 10, ...yaxis },
      shapes: [...shapes, ...lines],
    };
  }

  function drawRows(id, traces, span, names, rowHeight, shapes) {
    const tickfont = { size: Math.min(13, rowHeight - 3) };
    const yaxis = { range: [names.length - 0.4, -0.5], tickvals: [...names.keys()], ticktext: names.map(marks.plain), tickfont, showgrid: false, ticks: "" };
    const hovering = traces.map((trace) => ({ ...trace, hoverinfo: "text" }));
    Plotly.react(id, hovering, layout(span, names.length * rowHeight, yaxis, shapes), plotConfig);
  }

  function drawOverview() {
    const whole = [0, data.edge];
    const dated = rows.first - 1;
    const traces = [marks.load(dated, 2, BUSY), marks.dueDates({ view: whole, picked }, 0)];
    const frame = { type: "rect", x0: view[0], x1: view[1], yref: "paper", y0: 0, y1: 1, line: { color: "#E69F00", width: 2.5 } };
    drawRows("overview", traces, whole, [...topRows.slice(0, dated), ...laneNames()], lanes.length < 24 ? 15 : 11, [frame]);
  }

  // Each machine's runs in the span, or null unless they are few, and far fewer than its pieces.
  function runsIn(span) {
    const pieces = machines.map(({ spells }) => marks.inView(spells, span));
    const runs = pieces.map((spells) => marks.asRuns(spells, (RUN_GAP * (span[1] - span[0])) / pixels()));
    const count = (lists) => lists.flat().filter((spell) => spell.activity.labelled).length;
    return span[1] <= detailEnd + 1e-6 && count(runs) <= Math.min(MOST_RUNS, count(pieces) / 1.5) ? runs : null;
  }

  // Where single pieces would be too thin to tell apart, a machine's bars are whole runs. Failing
  // that, or where the pieces were left out, the rows show how busy they are.
  function drawGantt() {
    const scene = { view, pixels: pixels(), picked, rows };
    const slices = (data.load[0].length * (view[1] - view[0])) / data.edge;
    const coarse = view[1] > detailEnd + 1e-6 || (slices > 30 && mostBars(view) > pixels() / 5);
    const runs = coarse || mostBars(view) > pixels() / 12 ? runsIn(view) : null;
    const takes = (spell) => !coarse || (spell.job >= 0 && data.sequence[spell.job] === picked && !spell.activity.colour);
    const shown = lanes.map(({ spells }, lane) => runs?.[lane] ?? marks.inView(spells, view).filter(takes));
    const shading = coarse ? [marks.load(rows.first, 8, picked === null ? BUSY : "#CBD2D9", runs?.length)] : [];
    const traces = [...shading, ...marks.spells(scene, shown), marks.entries(scene), marks.dueDates(scene, 0)];
    const due = data.orders[picked]?.due ?? null;
    const shapes = [across(rows.first + machines.length - 0.5, "solid")];
    if (due !== null && due >= 0) shapes.push(upright(due, data.orders[picked].late ? late : ink, "dash", 1.5));
    drawRows("gantt", traces, view, [...topRows, ...laneNames()], lanes.length < (runs ? 20 : 10) ? 40 : lanes.length < 20 ? 30 : 24, shapes);

    const end = Math.min(view[1], data.end);
    const part = view[1] - view[0] < data.edge ? `Showing ${clock.span(view[0], end)}. ` : "";
    const past = view[1] > detailEnd + 1e-6 ? `This page has single jobs up to ${data.calendar ? "" : "time "}${clock.moment(detailEnd, true)}.` : "Zoom in for single jobs.";
    const absent = picked !== null && !data.sequence.includes(picked) ? " This order enters only in the summarised part: see Orders." : "";
    byId("view").textContent = part + (runs ? `A bar is a run of one order. ${past}` : coarse ? `The darker, the busier. ${past}` : "") + absent;
  }

  function drawInside() {
    const most = data.inside.reduce((high, [, jobs]) => Math.max(high, jobs), 1);
    const near = data.inside.slice(Math.max(countUpTo(data.inside, view[0], ([time]) => time) - 1, 0), countUpTo(data.inside, view[1], ([time]) => time) + 1);
    const trace = {
      x: near.map(([time]) => time),
      y: near.map(([, jobs]) => jobs),
      mode: "lines",
      line: { shape: "hv", color: "#0072B2", width: 1.5 },
      fill: "tozeroy",
      fillcolor: "#0072B222",
      hovertext: near.map(([time, jobs]) => `${jobs} in the shop from ${clock.moment(time)}`),
      hoverinfo: "text",
    };
    const counts = { range: [0, most * 1.15], dtick: Math.ceil(most / 5) };
    Plotly.react("inside", [trace], layout(view, 110, counts, data.maxJobs ? [across(data.maxJobs, "dot")] : []), plotConfig);
  }

  function zoomTo(start, end) {
    const span = Math.min(Math.max(end - start, 0.001), data.edge);
    const from = Math.min(Math.max(start, 0), data.edge - span);
    view = [from, from + span];
    if (!byId("whole-plan").hidden) drawOverview();
    drawGantt();
    drawInside();
  }

  // By shares of the view's width.
  const move = (start, end) => zoomTo(view[0] + start * (view[1] - view[0]), view[1] + end * (view[1] - view[0]));
  const goTo = (time) => zoomTo(time - (view[1] - view[0]) / 2, time + (view[1] - view[0]) / 2);

  // An order that has nothing in view takes the view to its first job.
  function pick(index) {
    if (index === picked) return;
    picked = index;
    for (const button of byId("types").querySelectorAll("button")) button.setAttribute("aria-pressed", Number(button.value) === picked);
    byId("types").classList.toggle("picking", picked !== null);
    const isPicked = (job) => job >= 0 && data.sequence[job] === picked;
    const first = data.entryDates[data.sequence.indexOf(picked)];
    const seen = lanes.some(({ spells }) => marks.inView(spells, view).some((spell) => isPicked(spell.job)));
    if (first !== undefined && !seen) goTo(first + 0.4 * (view[1] - view[0]));
    else move(0, 0);
  }

  // A long schedule opens on its beginning, unless its runs can be told apart in the whole.
  const crowding = (mostBars([0, detailEnd]) * PIXELS_PER_BAR) / pixels();
  const isLong = crowding > 3 || data.detailEnd !== null;
  byId("whole-plan").hidden = !isLong;
  zoomTo(0, isLong && !runsIn([0, data.edge]) ? Math.min(Number((detailEnd / Math.max(crowding, 1)).toPrecision(1)), detailEnd) || data.edge : data.edge);

  addEventListener("resize", () => move(0, 0)); // other labels fit
  byId("earlier").addEventListener("click", () => move(-0.5, -0.5));
  byId("later").addEventListener("click", () => move(0.5, 0.5));
  byId("zoom-in").addEventListener("click", () => move(1 / 3, -1 / 3));
  byId("zoom-out").addEventListener("click", () => move(-1, 1));
  byId("whole").addEventListener("click", () => zoomTo(0, data.edge));
  for (const button of byId("types").querySelectorAll("button")) button.addEventListener("click", () => pick(Number(button.value) === picked ? null : Number(button.value)));
  for (const chart of [byId("gantt"), byId("inside"), ...(isLong ? [byId("overview")] : [])]) {
    chart.on("plotly_relayout", (change) => {
      if (change["xaxis.autorange"]) zoomTo(0, data.edge);
      else if ("xaxis.range[0]" in change) zoomTo(...chart.layout.xaxis.range);
    });
    chart.on("plotly_click", ({ points: [point] }) => (chart.id === "overview" ? goTo(point.x) : replay.show(point.customdata ?? point.x)));
  }
  return { pick };
})();
