// Times in words and on an axis: in the shop's unit or, with a calendar, as on the wall.
const clock = (() => {
  const [SECOND, MINUTE, HOUR, DAY] = [1e3, 6e4, 36e5, 864e5];
  const STEPS = [
    ...[1, 5, 15].map((n) => n * SECOND), ...[1, 5, 15, 30].map((n) => n * MINUTE),
    ...[1, 2, 4, 6].map((n) => n * HOUR), ...[1, 2, 7, 14, 28, 91, 364, 1820, 18200].map((n) => n * DAY),
  ];
  const MONDAY = 4 * DAY; // the first after 1970 began
  const TICK_WIDTH = 76; // pixels
  // Each stretch of work is [its start in shop time, its start on the wall]. UTC stands for the wall.
  const { stretches, unitMs } = data.calendar ?? {};

  const number = (time) => String(Number(time.toFixed(3)));
  const length = (time) => `${number(time)} ${data.unit}`.trim();

  // At a break, what ends then is shown before it.
  function onWall(time, ends = false) {
    const [start, wall] = stretches[Math.max(countUpTo(stretches, time - (ends ? 1e-4 : 0), ([at]) => at) - 1, 0)];
    return Math.round((wall + (time - start) * unitMs) / SECOND) * SECOND;
  }

  function inShop(wall) {
    const index = Math.max(countUpTo(stretches, wall, ([, at]) => at) - 1, 0);
    const [start, from] = stretches[index];
    return Math.min(start + Math.max(wall - from, 0) / unitMs, stretches[index + 1]?.[0] ?? Infinity);
  }

  const weekday = (wall) => new Date(wall).toUTCString().slice(0, 3);
  const date = (wall) => new Date(wall).toISOString().slice(0, 10);
  const hour = (wall) => new Date(wall).toISOString().slice(11, wall % MINUTE ? 19 : 16);

  function moment(time, ends = false) {
    if (!stretches) return length(time);
    const wall = onWall(time, ends);
    return `${weekday(wall)} ${date(wall)} ${hour(wall)}`;
  }

  function span(start, end) {
    if (!stretches) return `${number(start)} to ${length(end)}`;
    const oneDay = date(onWall(start)) === date(onWall(end, true));
    return `${moment(start)} to ${oneDay ? hour(onWall(end, true)) : moment(end, true)}`;
  }

  // The first moment of each day, and round hours between them where there is room.
  function ticks([start, end], pixels) {
    const gap = ((end - start) * TICK_WIDTH) / pixels;
    const [first, last] = [onWall(start), onWall(end, true)];
    const fits = (step) => (step < DAY ? step >= gap * unitMs : ((last - first) / step) * gap <= 1.4 * (end - start));
    const step = STEPS.find(fits) ?? STEPS.at(-1);
    const times = [];
    for (const each of step < DAY ? [DAY, step] : [step]) {
      for (let wall = first - ((((first - MONDAY) % each) + each) % each); wall <= last; wall += each) {
        const time = inShop(wall);
        wall += Math.floor(Math.max(onWall(time) - wall, 0) / each) * each; // over a break
        if (start <= time && time <= end && times.every((taken) => Math.abs(taken - time) >= 0.9 * gap)) times.push(time);
      }
    }
    const walls = times.sort((a, b) => a - b).map((time) => onWall(time));
    const newDay = (index) => index === 0 || date(walls[index]) !== date(walls[index - 1]);
    const label = (wall, index) => (newDay(index) ? `${weekday(wall)} ${hour(wall)}<br>${date(wall)}` : hour(wall));
    return { tickvals: times, ticktext: walls.map(label), tickangle: 0, tickfont: { size: 11 } };
  }

  return {
    number,
    length,
    moment,
    span,
    axis: (view, pixels) => (stretches ? ticks(view, pixels) : { tickformat: ".3~f", ticksuffix: data.unit && ` ${data.unit}`, tickangle: 0, nticks: Math.ceil(pixels / 90) + 1 }),
    // Where the shop stands still, which takes no room on the axis.
    breaks: ([start, end]) => (stretches ?? []).map(([time]) => time).filter((time) => start < time && time < end),
  };
})();
