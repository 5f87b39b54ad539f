// The replay: stations on both sides of an aisle, and the vehicles in it.
const replay = (() => {
  const MOST_SHOWN = 3; // jobs in one buffer
  const SECONDS_PER_TRIP = 1.5; // at normal speed
  const last = data.detailEnd ?? data.end;
  const loadings = [...data.entryDates].sort((a, b) => a - b);
  const timePerSecond = (last * trips.length) / (Math.max(trips.flat().length, 1) * SECONDS_PER_TRIP);
  let now = 0;
  let frame = null; // the animation frame that is awaited while playing

  function add(parent, tag, className = "", text = "") {
    const child = Object.assign(document.createElement(tag), { className, textContent: text });
    return parent.appendChild(child);
  }

  function addShape(parent, tag) {
    return parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  }

  function set(shape, attributes) {
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  }

  const stations = data.stations.map((name, station) => {
    const card = add(byId("floor"), "div", "station");
    add(card, "h3", "", name).title = name;
    const row = add(card, "div", "places");
    const count = data.exit && station === data.exit ? 1 : data.exit && station === 0 ? 2 : 3 + data.types.some(({ waitsAt }) => waitsAt === station);
    const places = Array.from({ length: count }, () => {
      const place = add(row, "div", "place");
      return { label: add(place, "small"), slots: add(place, "div"), shown: null };
    });
    return { card, places };
  });
  const routes = trips.map(() => addShape(byId("aisle"), "path"));
  const vehicles = trips.map((_, number) => {
    const body = addShape(byId("aisle"), "g");
    const [box, label] = [addShape(body, "rect"), addShape(body, "text")];
    set(box, { x: -19, y: -12, width: 38, height: 24, rx: 8, stroke: data.look.ink, "stroke-width": 1.5 });
    label.textContent = `V${number + 1}`;
    return { body, box, label, line: add(byId("vehicles"), "li") };
  });

  function fill(place, label, jobs, activity = "idle") {
    const content = `${label} ${jobs}`;
    if (place.shown === content) return;
    place.shown = content;
    place.label.textContent = label;
    place.slots.className = activity === "processing" ? "idle" : activity;
    place.slots.replaceChildren();
    for (const job of jobs.slice(0, MOST_SHOWN)) {
      const { name, colour, ink } = orderOf(job);
      const alone = jobs.length === 1;
      const chip = add(place.slots, "span", alone ? "job" : "job bare", `${job + 1}${alone ? ` ${name}` : ""}`);
      Object.assign(chip.style, { background: colour, color: ink });
      chip.title = jobText(job);
    }
    if (jobs.length > MOST_SHOWN) add(place.slots, "span", "job bare", "…");
  }

  // The jobs that lie at a station and have not entered. Work in progress lies beside a machine.
  const outside = (station) => [...data.sequence.keys()].filter((job) => !(data.entryDates[job] <= now) && typeOf(job).waitsAt === station);

  function showLoadStation() {
    const [entered, finished] = [loadings, data.completions].map((times) => countUpTo(times, now, Number));
    const [[next, inside], done] = [stations[0].places, stations[data.exit].places.at(-1)];
    fill(next, `To enter: ${data.jobCount - entered}`, outside(0).slice(0, MOST_SHOWN + 1));
    inside.label.textContent = "Under way";
    inside.slots.textContent = entered - finished;
    done.label.textContent = "Finished";
    done.slots.textContent = finished;
  }

  // A lane's activity now.
  function doneBy({ spells }) {
    const spell = spells[countUpTo(spells, now, ({ start }) => start) - 1];
    return spell && now < spell.end ? spell.activity : { name: "idle", word: "idle" };
  }

  function showMachine({ number, spells }, index) {
    const here = ([, start, end]) => start <= now && (end === null || now < end);
    const [input, held, output] = data.stays[index].map((list) => list.filter(here).map(([job]) => job));
    const level = (jobs, capacity) => (capacity === null ? jobs.length : `${jobs.length} of ${capacity}`);
    const { card, places } = stations[number];
    const { name, word } = doneBy({ spells });
    fill(places[0], `Input: ${level(input, data.inputCapacity[number - 1])}`, input);
    fill(places[1], word[0].toUpperCase() + word.slice(1), held, name);
    fill(places[2], `Output: ${level(output, data.outputCapacity[number - 1])}`, output);
    if (places[3]) fill(places[3], `In progress: ${outside(number).length}`, outside(number));
    card.classList.toggle("stuck", now >= data.end && data.deadlock.some(([, at]) => at === number));
  }

  // Where a vehicle is, as a share of the way between two stations, and what it does.
  function whereIs(vehicle) {
    const trip = tripAt(vehicle, now);
    const standing = (station, doing, job) => (
      { from: station, to: station, share: 0, job, text: `${doing} at ${data.stations[station]}` }
    );
    const driving = (from, to, start, end, doing, job) => (
      { from, to, share: (now - start) / (end - start), job, text: `${doing} to ${data.stations[to]}` }
    );
    if (!trip || now >= trip.unloadEnd) return standing(trip?.target ?? data.vehicleStart, doneBy(lanes[machines.length + vehicle]).word);
    const { job, origin, source, target, sent, loadStart, loadEnd, unloadStart } = trip;
    if (now < loadStart) return driving(origin, source, sent, loadStart, "driving empty");
    if (now < loadEnd) return standing(source, `loading ${jobText(job)}`);
    if (now < unloadStart) return driving(source, target, loadEnd, unloadStart, `carrying ${jobText(job)}`, job);
    return standing(target, `unloading ${jobText(job)}`, job);
  }

  // Each vehicle has its own spot at a station, so that none hides another.
  function dock(station, vehicle) {
    const { offsetTop, offsetHeight } = stations[station].card;
    const x = 24 + 8 * Math.floor(vehicle / 3);
    const y = offsetTop + (offsetHeight * ((vehicle % 3) + 0.5)) / Math.min(trips.length, 3);
    return [station % 2 ? byId("aisle").clientWidth - x : x, y];
  }

  function showVehicle({ body, box, label, line }, vehicle) {
    const { from, to, share, job, text } = whereIs(vehicle);
    const [start, end, middle] = [dock(from, vehicle), dock(to, vehicle), byId("aisle").clientWidth / 2];
    const route = routes[vehicle];
    set(route, {
      d: `M${start} C${middle},${start[1]} ${middle},${end[1]} ${end}`,
      "stroke-dasharray": job === undefined ? "4 4" : "none",
      visibility: from === to ? "hidden" : "visible",
    });
    const { x, y } = route.getPointAtLength(share * route.getTotalLength());
    const { colour, ink } = job === undefined ? { colour: "white", ink: data.look.ink } : orderOf(job);
    set(body, { transform: `translate(${x} ${y})` });
    set(box, { fill: colour });
    set(label, { fill: ink });
    line.textContent = `Vehicle ${vehicle + 1}: ${text}`;
  }

  function show(time) {
    now = Math.min(Math.max(time, 0), last);
    const decimals = frame !== null && timePerSecond > 1 ? 0 : 3; // running decimals only flicker
    byId("slider").value = now;
    const shown = Number(now.toFixed(decimals));
    byId("clock").value = data.calendar ? clock.moment(shown, now === last) : `${clock.number(shown)} of ${clock.length(data.end)}`;
    showLoadStation();
    machines.forEach(showMachine);
    if (byId("aisle").clientWidth) vehicles.forEach(showVehicle); // it has no width in print
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = null;
    byId("play").textContent = "Play";
    show(now);
  }

  function play() {
    let before = performance.now();
    const advance = () => {
      const seconds = Math.min(performance.now() - before, 250) / 1000; // a hidden tab stands still
      before = performance.now();
      show(now + seconds * timePerSecond * byId("speed").value);
      if (now < last) frame = requestAnimationFrame(advance);
      else pause();
    };
    if (now >= last) now = 0;
    byId("play").textContent = "Pause";
    frame = requestAnimationFrame(advance);
  }

  byId("play").addEventListener("click", () => (frame === null ? play() : pause()));
  byId("slider").addEventListener("input", (event) => show(Number(event.target.valueAsNumber.toFixed(3))));
  addEventListener("resize", () => show(now));
  show(0);
  return { show };
})();
