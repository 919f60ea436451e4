const explorers = JSON.parse(document.getElementById("explorers").textContent);

// Plotly reads tags in its labels, so users' text is escaped.
const plain = (text) => String(text).replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
const digits = (value) => (value === null ? "–" : Number(value.toPrecision(4)));
const extent = (values) => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);

function chooser(box, name, onChange) {
  const label = document.createElement("label");
  const select = Object.assign(document.createElement("select"), { name });
  select.addEventListener("change", onChange);
  label.append(words[name], select);
  box.append(label);
  return select;
}

const say = (key, values) => words[key].replace(/{(\w+)}/g, (_, name) => values[name]);

function offer(select, options) {
  const chosen = select.value;
  select.replaceChildren(...options.map(({ id, label }) => new Option(label, id)));
  if (options.some(({ id }) => id === chosen)) select.value = chosen;
}

function hoverText(data, i, predicted) {
  const measured = data.measured[i];
  return [
    "<b>" + plain(data.specimen[i]) + "</b>",
    plain([data.series[i], data.dataset[i], say("row", { row: data.row[i] })].filter(Boolean).join("; ")),
    plain(say("point", { measured: digits(measured), predicted: digits(predicted), unit: data.unit, ratio: (measured / predicted).toFixed(3) })),
    ...Object.entries(data.inputs).map(([name, values]) => plain(name) + " " + digits(values[i])),
  ].join("<br>");
}

function drawPlot(plot, data, view, input) {
  const measured = view.index.map((i) => data.measured[i]);
  const x = input ? view.index.map((i) => data.inputs[input][i]) : view.predicted;
  const y = input ? measured.map((value, k) => value / view.predicted[k]) : measured;
  const traces = [[words.inside, 0, "circle"], [words.outside, 1, "circle-open"], [words.own, 2, "triangle-up"]].map(([name, kind, symbol]) => {
    const rows = view.index.map((_, k) => k).filter((k) => view.kind[k] === kind);
    return {
      name, mode: "markers", hoverinfo: "text", x: rows.map((k) => x[k]), y: rows.map((k) => y[k]),
      text: rows.map((k) => hoverText(data, view.index[k], view.predicted[k])),
      marker: { symbol, color: kind === 2 ? "#222" : view.colour, size: x.length > 100 && kind < 2 ? 6 : 9, opacity: 0.8, line: { width: kind === 1 ? 1.3 : 0 } },
    };
  });
  const line = (name, xs, ys, style) => traces.push({ name, x: xs, y: ys, mode: "lines", hoverinfo: "skip", line: { color: "#222", ...style } });
  const ends = extent(input ? x.filter((value) => value !== null) : x.concat(y));
  const logarithmic = ends[0] > 0 && ends[1] / ends[0] > 15;
  line(words.equality, ends, input ? [1, 1] : ends, { width: 1, dash: input ? "dot" : "solid" });
  const trend = input && view.trends[input];
  if (trend) {
    const xs = Array.from({ length: 30 }, (_, k) => trend.input_low + (k / 29) * (trend.input_high - trend.input_low));
    line(words.trend, xs, xs.map((v) => Math.exp(trend.intercept + trend.slope * (trend.scale === "log" ? Math.log(v) : v))), { width: 2.5 });
  }
  const axis = (text, log) => ({ title: { text: plain(text) }, type: log ? "log" : "linear", dtick: log ? "D2" : undefined, minorloglabels: "complete", showline: true, zeroline: false });
  const [lowest, highest] = extent(y);
  Plotly.react(plot, traces, {
    xaxis: axis(input || say("predicted", data), logarithmic),
    yaxis: input ? axis(words.ratio, highest / lowest > 5) : axis(say("measured", data), logarithmic),
    margin: { l: 60, r: 10, t: 30, b: 50 }, legend: { orientation: "h", y: 1, yanchor: "bottom" },
    hovermode: "closest", hoverlabel: { align: "left", bgcolor: "#fff", font: { color: "#222" } },
  }, { responsive: true, displayModeBar: false });
}

for (const box of document.querySelectorAll(".explorer")) {
  const data = explorers[box.dataset.quantity];
  const dataset = chooser(box, "dataset", update);
  const method = chooser(box, "method", update);
  const input = box.dataset.kind === "trend" ? chooser(box, "input", update) : null;
  const line = Object.assign(document.createElement("p"), { className: "caption" });
  const plot = Object.assign(document.createElement("div"), { className: "plot" });
  box.append(line, plot);
  offer(dataset, data.views);
  if (input) offer(input, Object.keys(data.inputs).map((id) => ({ id, label: id })));

  function update() {
    const methods = data.views.find((view) => view.id === dataset.value).methods;
    offer(method, methods);
    const view = methods.find((view) => view.id === method.value);
    const trend = input && view.trends[input.value]?.words;
    line.textContent = view.summary + (trend ? " " + trend : "");
    drawPlot(plot, data, view, input && input.value);
  }
  update();
}
