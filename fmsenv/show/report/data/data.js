// The schedule, and the words that the charts and the replay both use for it.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

const plotConfig = { displayModeBar: false, responsive: true, doubleClick: "autosize", typesetMath: false, showTips: false };

const orderOf = (job) => data.orders[data.sequence[job]];
const typeOf = (job) => data.types[data.jobTypes[job]];
const jobText = (job) => `job ${job + 1} (${orderOf(job).title})`;

// For each machine, then each vehicle, in order of time.
const lanes = data.lanes.map(({ spells, ...lane }) => ({
  ...lane,
  spells: spells.map(([activity, start, end, job, step]) => ({ activity: data.activities[activity], start, end, job, step })),
}));
const machines = lanes.filter((lane) => lane.kind === "machine");

// For each vehicle, in order of time.
const trips = data.trips.map((own) =>
  own.map(([job, step, , origin, source, target, sent, loadStart, loadEnd, unloadStart, unloadEnd]) => (
    { job, step, origin, source, target, sent, loadStart, loadEnd, unloadStart, unloadEnd }
  )),
);

// How many items of a sorted list have a key of at most `time`.
function countUpTo(items, time, key) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (key(items[middle]) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

// The vehicle's latest trip at a time, which may be over. Undefined before its first.
const tripAt = (vehicle, time) => trips[vehicle][countUpTo(trips[vehicle], time, (t) => t.sent) - 1];

function shorten(text, length) {
  const characters = [...text];
  if (characters.length <= length) return text;
  const tail = Math.floor((length - 1) / 3);
  return `${characters.slice(0, length - 1 - tail).join("")}…${characters.slice(-tail).join("")}`;
}
