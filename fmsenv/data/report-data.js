// The schedule, and the words that the charts and the replay both use for it.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

const typeOf = (job) => data.types[data.sequence[job]];
const jobText = (job) => `job ${job + 1} (${typeOf(job).name})`;
const timeText = (time) => String(Number(time.toFixed(3)));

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
