// How the makespan is spread over the scenarios, beside the one with the stated times.
(() => {
  const { edges, shares, mean, high } = JSON.parse(byId("spread-data").textContent);
  const { ink, grey, faint } = data.look;
  const bars = {
    type: "bar",
    x: shares.map((_, bar) => (edges[bar] + edges[bar + 1]) / 2),
    y: shares,
    width: 0.94 * (edges[1] - edges[0]),
    marker: { color: shares.map((_, bar) => (edges[bar] < high ? "#56B4E9" : "#E69F00")) },
    hovertext: shares.map((share, bar) => `${(100 * share).toFixed(1)}% take ${clock.number(edges[bar])} to ${clock.length(edges[bar + 1])}`),
    hoverinfo: "text",
    showlegend: false,
  };
  const top = 1.08 * Math.max(...shares);
  const lines = [["As planned", data.end, "solid"], ["Mean", mean, "dash"], ["9 in 10 within", high, "dot"]].map(([name, x, dash]) => (
    { name: `${name} ${clock.length(x)}`, x: [x, x], y: [0, top], mode: "lines", line: { color: ink, width: 1.5, dash }, hoverinfo: "name" }
  ));
  const [least, most] = [Math.min(edges[0], data.end), Math.max(edges.at(-1), data.end)];
  const range = [least - 0.04 * (most - least), most + 0.04 * (most - least)];
  const layout = {
    height: 290,
    margin: { l: 48, r: 16, t: 16, b: 48 },
    font: { family: "system-ui, sans-serif", size: 13, color: ink },
    hoverlabel: { bgcolor: "white", bordercolor: grey, font: { color: ink } },
    xaxis: { title: { text: data.unit ? `Makespan (${data.unit})` : "Makespan", font: { size: 13 } }, range, fixedrange: true, tickformat: ".3~f", tickangle: 0, linecolor: grey, zeroline: false },
    yaxis: { range: [0, top], tickformat: ".0%", fixedrange: true, gridcolor: faint, zeroline: false, nticks: 5 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
  };
  Plotly.newPlot("spread", [bars, ...lines], layout, plotConfig);
})();
