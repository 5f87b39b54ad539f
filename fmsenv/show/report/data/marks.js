// What the charts are made of, as Plotly's traces. A scene is {view, pixels, picked, rows}.
const marks = (() => {
  const MOST_BARS = 1200; // more would be slow, so the shorter spells share a few long paths
  const SLICES = 3000; // of the view; finer than a screen can show
  const { ink, faint, late } = data.look;
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: "13px system-ui" });
  const textWidth = (text) => ruler.measureText(text).width;

  // Plotly reads tags and entities in every text.
  const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const heading = (job, pieces = 1) => {
    const { title, customer } = orderOf(job);
    const what = pieces > 1 ? `${pieces} pieces` : `Job ${job + 1}`;
    return `<b>${what}: ${plain(shorten(title, 60))}</b>${customer ? `<br>for ${plain(shorten(customer, 60))}` : ""}`;
  };
  const isOther = (job, picked) => picked !== null && job >= 0 && data.sequence[job] !== picked;

  function details({ lane, activity, start, end, job, step, pieces }) {
    const station = (number) => plain(shorten(data.stations[number], 40));
    const { kind, number, name } = lanes[lane];
    const span = end > data.end ? `from ${clock.moment(start)} on` : `${clock.span(start, end)} (${clock.length(end - start)})`;
    if (job < 0) return `<b>${plain(shorten(name, 40))}</b><br>${activity.word}<br>${span}`;
    let place = kind === "machine" && `at ${station(number)}, step ${plain(shorten(typeOf(job).operations?.[step] ?? String(step + 1), 40))}`;
    if (kind === "vehicle") {
      const { origin, source, target, loadEnd } = tripAt(number, start);
      if (activity.name === "handling") place = `at ${station(start < loadEnd ? source : target)}`;
      else if (activity.name === "empty") place = `from ${station(origin)} to ${station(source)}`;
      else place = `from ${station(source)} to ${station(target)}`;
    }
    return `${heading(job, pieces)}<br>${activity.word} ${place}<br>${span}`;
  }

  const inView = (spells, [start, end]) => spells.slice(countUpTo(spells, start, (s) => s.end), countUpTo(spells, end, (s) => s.start));

  // A machine's spells, with the pieces of one order and step joined where under `gap` lies between.
  function asRuns(spells, gap) {
    const runs = [];
    for (const spell of spells.filter(({ activity }) => activity.name !== "blocked")) {
      const last = runs.at(-1);
      const goesOn = last?.activity === spell.activity && spell.activity.labelled && orderOf(last.job) === orderOf(spell.job) && last.step === spell.step;
      if (goesOn && spell.start - last.end < gap) Object.assign(last, { end: spell.end, pieces: last.pieces + (spell.job !== last.latest), latest: spell.job });
      else runs.push({ ...spell, pieces: 1, latest: spell.job });
    }
    return runs;
  }

  // The spells of each lane, in groups that look alike.
  function groups({ picked, rows }, shown) {
    const found = new Map();
    shown.forEach((spells, lane) => {
      for (const spell of spells) {
        const { activity, job } = spell;
        const faded = isOther(job, picked);
        const colour = faded ? faint : activity.colour ?? orderOf(job).colour;
        const key = activity.name + colour;
        if (!found.has(key)) found.set(key, { activity, colour, faded, spells: [] });
        found.get(key).spells.push({ ...spell, lane, row: rows.first + lane });
      }
    });
    return [...found.values()];
  }

  const labelWidth = (text) => (textWidth(text) * 11) / 13;
  // A run that is too narrow for its order's short name has it turned on its side.
  function isUpright({ start, end, job, pieces }, perTime) {
    const [room, needed] = [(end - start) * perTime, pieces && job >= 0 ? labelWidth(orderOf(job).short) : 0];
    return room >= 11 && room - 4 <= needed && needed <= 30;
  }

  function asBars({ activity, colour, faded, spells }, perTime, upright) {
    const label = ({ start, end, job, pieces }) => {
      const { name, title, short } = orderOf(job);
      if (upright) return plain(short);
      const texts = [shorten(title, 40), shorten(name, 40), shorten(short, 16), shorten(short, 10), ...(pieces ? [] : [`#${job + 1}`])];
      return plain(texts.find((text) => labelWidth(text) < (end - start) * perTime - 4) ?? "");
    };
    const labelled = activity.labelled && !faded;
    return {
      type: "bar",
      orientation: "h",
      y: spells.map((spell) => spell.row),
      base: spells.map((spell) => spell.start),
      x: spells.map((spell) => spell.end - spell.start),
      customdata: spells.map((spell) => spell.start),
      hovertext: spells.map(details),
      width: activity.height,
      text: labelled ? spells.map(label) : undefined,
      textposition: "inside",
      insidetextanchor: "middle",
      constraintext: "none",
      textangle: upright ? -90 : 0,
      textfont: labelled ? { size: upright ? 10 : 11, color: orderOf(spells[0].job).ink } : {},
      marker: {
        color: colour,
        line: { color: "white", width: activity.name === "processing" ? 0.5 : 0 },
        pattern: activity.hatch ? { shape: activity.hatch, size: 5, bgcolor: colour, fgcolor: "white", solidity: 0.2 } : {},
      },
    };
  }

  // One filled comb for each row. Spells that start in one slice of the view share a tooth.
  function asCombs({ activity, colour, spells }, view) {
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
      const [top, bottom, text] = [row - activity.height / 2, row + activity.height / 2, details(spell)];
      x.push(start, start, end, end);
      y.push(bottom, top, top, bottom);
      hovertext.push(text, text, text, text);
    });
    const line = { width: 0, simplify: false };
    return { x, y, hovertext, line, mode: "lines", fill: "toself", fillcolor: colour, hoveron: "points" };
  }

  function spells(scene, shown) {
    const { view, pixels } = scene;
    const [all, perTime] = [groups(scene, shown), pixels / (view[1] - view[0])];
    const length = ({ start, end }) => end - start;
    const lengths = Float64Array.from(all.flatMap((group) => group.spells), length).sort();
    const short = lengths.length > MOST_BARS ? Math.max(lengths.at(-MOST_BARS), 2 / perTime) : 0;
    return all.flatMap((group) => {
      const [long, brief] = [true, false].map((isLong) => group.spells.filter((spell) => length(spell) > short === isLong));
      const [flat, upright] = [false, true].map((turned) => long.filter((spell) => isUpright(spell, perTime) === turned));
      const bars = [flat, upright].map((spells) => spells.length && asBars({ ...group, spells }, perTime, spells === upright));
      const traces = [...bars, brief.length && asCombs({ ...group, spells: brief }, view)];
      return traces.filter(Boolean).map((trace) => ({ ...trace, opacity: group.activity.opacity }));
    });
  }

  // How busy each machine and vehicle is, in slices of the whole plan, from the lane `first` on.
  function load(firstRow, ygap, colour, first = 0) {
    const width = data.end / data.load[0].length;
    const during = data.load[0].map((_, slice) => clock.span(...[slice, slice + 1].map((edge) => Number((edge * width).toPrecision(4)))));
    return {
      type: "heatmap",
      z: data.load.slice(first),
      x0: width / 2,
      dx: width,
      y0: firstRow + first,
      dy: 1,
      ygap,
      zmin: 0,
      zmax: 100,
      colorscale: [[0, "#F5F7FA"], [1, colour]],
      showscale: false,
      hovertext: data.load.map((shares, lane) => shares.map((share, slice) => `<b>${plain(shorten(lanes[lane].name, 40))}</b> works ${share}%<br>${during[slice]}`)).slice(first),
    };
  }

  // By vehicle, so that jobs which enter together do not hide each other.
  const entryHeights = [];
  trips.forEach((own, vehicle) => {
    for (const { job, step } of own) if (step === 0) entryHeights[job] = 0.7 * ((vehicle + 0.5) / trips.length - 0.5);
  });

  function entries({ view, pixels, picked, rows }) {
    const dates = data.entryDates;
    const jobs = [...dates.keys()].filter((job) => view[0] <= dates[job] && dates[job] <= view[1] && !isOther(job, picked));
    const stride = Math.ceil(jobs.length / SLICES);
    const shown = jobs.filter((_, index) => index % stride === 0);
    return {
      mode: "markers",
      x: shown.map((job) => dates[job]),
      y: shown.map((job) => rows.entry + (entryHeights[job] ?? 0)),
      hovertext: shown.map((job) => `${heading(job)}<br>enters at ${clock.moment(dates[job], true)}`),
      cliponaxis: false,
      marker: { symbol: jobs.length > pixels / 10 ? "line-ns-open" : "triangle-down", size: 12, color: shown.map((job) => orderOf(job).colour) },
    };
  }

  // Orders that are due together share a mark, which is red if one of them is late.
  // An arrow at an edge stands for those that are overdue, or due after the plan has ended.
  function dueDates({ view, picked }, row) {
    const together = new Map();
    data.orders.forEach((order, index) => {
      const time = Math.min(Math.max(order.due, 0), data.edge);
      if (order.due === null || time < view[0] || time > view[1] + 1e-6 || (picked ?? index) !== index) return;
      together.set(time, [...(together.get(time) ?? []), order]);
    });
    const isOverdue = (time) => together.get(time).some((order) => order.due < 0);
    const when = (time) => (isOverdue(time) ? "before the plan starts" : time < data.edge ? clock.moment(time, true) : "after the plan ends");
    const line = (order) => `${plain(shorten(order.title, 40))}: ${order.state}`;
    const text = ([due, orders]) => [`<b>Due ${when(due)}</b>`, ...orders.slice(0, 12).map(line), ...(orders.length > 12 ? ["…"] : [])].join("<br>");
    return {
      mode: "markers",
      x: [...together.keys()],
      y: [...together.keys()].map(() => row),
      hovertext: [...together].map(text),
      cliponaxis: false,
      marker: { symbol: [...together.keys()].map((time) => (isOverdue(time) ? "triangle-left" : time < data.edge ? "diamond" : "triangle-right")), size: 10, color: [...together.values()].map((orders) => (orders.some((order) => order.late) ? late : "white")), line: { color: ink, width: 1 } },
    };
  }

  return { plain, textWidth, inView, asRuns, spells, load, entries, dueDates };
})();
