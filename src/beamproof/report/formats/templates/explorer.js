const explorers = JSON.parse(document.getElementById("explorers").textContent);

// Plotly reads tags in its labels, so users' text is escaped.
const plain = (text) => String(text).replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
const digits = (value) => (value === null ? "–" : Number(value.toPrecision(4)));
const extent = (values) => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
const say = (key, values) => words[key].replace(/{(\w+)}/g, (_, name) => values[name]);
const made = (box, tag, properties) => box.appendChild(Object.assign(document.createElement(tag), properties));

function chooser(box, name, options) {
  const select = made(made(box, "label", { textContent: words[name] ?? "", hidden: options.length < 2 }), "select", { name });
  select.append(...options.map(({ id, label }) => new Option(label, id)));
  return select;
}

function figuresOf(data, tests, where) {
  const mean = tests.reduce((sum, test) => sum + test.ratio, 0) / tests.length;
  const sd = Math.sqrt(tests.reduce((sum, test) => sum + (test.ratio - mean) ** 2, 0) / (tests.length - 1));
  const n = data.beam ? new Set(tests.map((test) => data.beam[test.i])).size : tests.length;
  return say("figures", { where, n, mean: mean.toFixed(3), cov: tests.length > 1 ? (sd / mean).toFixed(3) : "–" });
}

function hoverText(data, { i, predicted, ratio }) {
  return [
    "<b>" + plain(data.specimen[i]) + "</b>",
    plain([data.series[i], data.dataset[i]].filter(Boolean).join("; ")),
    plain(say("point", { measured: digits(data.measured[i]), predicted: digits(predicted), unit: data.unit, ratio: ratio.toFixed(3) })),
    ...Object.entries(data.inputs).slice(0, 6).map(([name, values]) => plain(name) + " " + digits(values[i])),
  ].join("<br>");
}

function drawPlot(plot, data, tests, method, input, title) {
  const traces = [false, true].flatMap((own) => [0, 1].map((outside) => {
    const some = tests.filter((test) => test.outside === outside && data.own.includes(data.dataset[test.i]) === own);
    return {
      name: (own ? words.own + ", " : "") + (outside ? words.outside : words.inside), mode: "markers", hoverinfo: "text",
      x: some.map((test) => test.x), y: some.map((test) => test.y), text: some.map((test) => hoverText(data, test)),
      marker: {
        symbol: (own ? "triangle-up" : "circle") + (outside ? "-open" : ""), color: own ? "#222" : method.colour,
        size: tests.length > 100 && !own ? 6 : 9, opacity: 0.8, line: { width: outside ? 1.3 : 0 },
      },
    };
  }));
  const [xs, ys] = ["x", "y"].map((key) => tests.map((test) => test[key]).filter((value) => value !== null));
  const ends = extent(input ? xs : xs.concat(ys));
  const logarithmic = ends[0] > 0 && ends[1] / ends[0] > 15;
  traces.push({ name: words.equality, x: ends, y: input ? [1, 1] : ends, mode: "lines", hoverinfo: "skip", line: { color: "#222", width: 1 } });
  const axis = (text, log) => ({ title: { text: plain(text) }, type: log ? "log" : "linear", dtick: log ? "D2" : undefined, minorloglabels: "complete", showline: true, zeroline: false });
  const [lowest, highest] = extent(ys);
  return Plotly.react(plot, traces, {
    uirevision: input || "parity", title: { text: plain(title), font: { size: 13 }, y: 0.98 },
    xaxis: axis(input || say("predicted", data), logarithmic),
    yaxis: input ? axis(words.ratio, highest / lowest > 5) : axis(say("measured", data), logarithmic),
    margin: { l: 60, r: 10, t: 70, b: 50 }, legend: { orientation: "h", y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    hovermode: "closest", hoverlabel: { align: "left", bgcolor: "#fff", font: { color: "#222" } },
  }, { responsive: true, displayModeBar: false });
}

function isInView(plot, test) {
  return ["x", "y"].every((key) => {
    const { autorange, range, type } = plot.layout[key + "axis"];
    const value = type === "log" ? Math.log10(test[key]) : test[key];
    return autorange || (test[key] !== null && value >= range[0] && value <= range[1]);
  });
}

function savePlot(plot, figures, filename) {
  const note = { text: plain(figures).split("\n").slice(1).join("  "), xref: "paper", yref: "paper", x: 0.5, y: 0, yshift: -70, showarrow: false, font: { size: 11 } };
  const layout = { ...structuredClone(plot.layout), annotations: [note], margin: { ...plot.layout.margin, b: 80 } };
  Plotly.downloadImage({ data: plot.data, layout }, { format: "png", width: 900, height: 560, scale: 3, filename });
}

function saveRows(data, tests, name) {
  // A spreadsheet would take a text that starts with one of these signs for a formula.
  const cell = (value) => (typeof value === "string" ? `"${value.replace(/^[=+\-@\t\r]/, "'$&").replace(/"/g, '""')}"` : value ?? "");
  const header = [words.dataset, words.row, words.series, words.specimen, ...Object.keys(data.inputs), say("measured", data), say("predicted", data), words.ratio, words.inside];
  const rows = tests.map(({ i, predicted, ratio, outside }) => [
    data.dataset[i], data.row[i], data.series[i], data.specimen[i], ...Object.values(data.inputs).map((values) => values[i]),
    data.measured[i], predicted, Number(ratio.toPrecision(5)), 1 - outside,
  ]);
  const text = "\ufeff" + [header, ...rows].map((row) => row.map(cell).join(",") + "\r\n").join("");
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: name + ".csv" }).click();
}

for (const box of document.querySelectorAll(".explorer")) {
  const data = explorers[box.dataset.quantity];
  const inputs = Object.keys(data.inputs).map((id) => ({ id, label: id }));
  const choices = made(box, "div");
  const [method, dataset, group] = [["method", data.methods], ["dataset", data.views], ["class", data.classes]].map((one) => chooser(choices, ...one));
  const input = chooser(choices, "input", [{ id: "", label: say("predicted", data) }, ...inputs]);
  const ranges = [];
  const addRange = () => {
    const line = made(choices, "div", { className: "range" });
    const ends = () => ["from", "to"].map((name) => made(made(line, "label", { textContent: words[name] }), "input", { type: "number", step: "any", name }));
    ranges.push([chooser(line, "quantity", inputs), ...ends()]);
    ranges.at(-1)[0].parentElement.hidden = false;
  };
  if (inputs.length) addRange();
  made(box, "button", { textContent: words.range, onclick: addRange, hidden: inputs.length < 2 });
  made(box, "button", { textContent: words.save_plot, onclick: () => savePlot(plot, line.textContent, method.value) });
  made(box, "button", { textContent: words.save_rows, onclick: () => saveRows(data, inView(), method.value) });
  const line = made(box, "p", { className: "figures", ariaLive: "polite" });
  const plot = made(box, "div", { className: "plot" });
  let tests = [];
  const inView = () => tests.filter((test) => isInView(plot, test));

  function tell() {
    const parts = [words.inside, words.outside].map((where, outside) => [inView().filter((test) => test.outside === outside), where]);
    const texts = parts.filter(([some]) => some.length).map(([some, where]) => figuresOf(data, some, where));
    line.textContent = [method.selectedOptions[0].text, ...(texts.length ? texts : [words.none])].join("\n");
  }

  function update() {
    const view = data.views[dataset.selectedIndex].methods[method.value] ?? { index: [] };
    const limits = ranges.filter(([, low, high]) => low.value || high.value);
    const isWithin = (i) => limits.every(([name, low, high]) => {
      const value = data.inputs[name.value][i];
      return value !== null && !(value < low.valueAsNumber || value > high.valueAsNumber);
    });
    tests = view.index.map((i, k) => {
      const predicted = view.predicted[k], ratio = data.measured[i] / predicted;
      const [x, y] = input.value ? [data.inputs[input.value][i], ratio] : [predicted, data.measured[i]];
      return { i, predicted, ratio, x, y, outside: view.outside[k] };
    }).filter(({ i }) => data.classes[group.selectedIndex].rows[i] && isWithin(i));
    const chosen = [method, dataset, group].filter((one) => one === method || one.length > 1).map((one) => one.selectedOptions[0].text);
    const spans = limits.map(([name, low, high]) => [low.value, name.value, high.value].filter(Boolean).join(" ≤ "));
    drawPlot(plot, data, tests, data.methods[method.selectedIndex], input.value, [...chosen, ...spans].join("; "));
    tell();
  }
  // A dataset may have no test of the class that was chosen.
  dataset.addEventListener("input", () => {
    const index = Object.values(data.views[dataset.selectedIndex].methods).flatMap((view) => view.index);
    const hasTests = ({ rows }) => index.some((i) => rows[i]);
    if (!hasTests(data.classes[group.selectedIndex])) group.selectedIndex = Math.max(data.classes.findIndex(hasTests), 0);
  });
  choices.addEventListener("input", update);
  update();
  plot.on("plotly_relayout", tell);
}
