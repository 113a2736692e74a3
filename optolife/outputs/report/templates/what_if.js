"use strict";
(() => {
  const byId = (name) => document.getElementById(`what-if-${name}`);
  const panels = JSON.parse(byId("data").textContent);
  const MOST_ROWS = 14;
  const made = (tag, text = "", className = "") => Object.assign(document.createElement(tag), { textContent: text, className });
  const degrees = (kelvin) => (document.body.dataset.unit === "K" ? `${kelvin.toFixed(1)} K` : `${(kelvin - 273.15).toFixed(1)} °C`);
  const signed = (value) => (value < -0.05 ? "" : "+") + (Math.abs(value) < 0.05 ? 0 : value).toFixed(1);
  const rounded = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
  const addRows = (start, weights, rows) => start.map((own, column) => weights.reduce((sum, weight, row) => sum + weight * rows[row][column], own));
  let panel, values, labels;

  function readings(given) {
    const { plane, to_places, centres, bumps } = panel.surface;
    const inputs = panel.sliders.map(({ low, high, exponent }, index) => (2 * (given[index] ** exponent - low ** exponent)) / (high ** exponent - low ** exponent) - 1);
    const place = addRows(centres[0].map(() => 0), inputs, to_places);
    const nearness = centres.map((centre) => Math.exp(-centre.reduce((sum, own, axis) => sum + (own - place[axis]) ** 2, 0)));
    return addRows(addRows(plane[0], inputs, plane.slice(1)), nearness, bumps);
  }

  const fit = (found) => panel.terms.reduce((sum, [column, rate, slope, reference, offset]) => sum + rate * Math.exp(slope * (1 / reference - 1 / (found[column] + offset))), 0);

  function show() {
    const now = readings(values), usual = readings(panel.sliders.map((own) => own.usual));
    panel.sliders.forEach(({ kind }, index) => {
      labels[index].textContent = kind === "ambient" ? degrees(values[index]) : kind === "power" ? `${rounded(values[index])} W` : `× ${values[index].toFixed(2)}`;
    });
    const rows = panel.shown.map(({ name, limit }, index) => ({ name, index, margin: limit ? limit - now[index] : Infinity, order: limit ? limit - usual[index] : 1e4 - usual[index] }));
    // Rows keep their places while a slider moves, but none that is over its limit is ever left off.
    const listed = rows.sort((one, other) => one.order - other.order).filter((own, place) => place < MOST_ROWS || own.margin < 0);
    byId("rows").replaceChildren(...listed.map(({ name, index, margin }) => {
      const row = made("tr");
      const left = Number.isFinite(margin) ? signed(margin) + (margin < 0 ? " ✕" : "") : "";
      row.append(made("td", name, "text"), made("td", degrees(now[index])), made("td", signed(now[index] - usual[index])), made("td", left, margin < 0 ? "over" : ""));
      return row;
    }));
    const rate = fit(now), isShort = panel.required_mtbf && 1e9 / rate < panel.required_mtbf;
    byId("mtbf").textContent = rate ? `MTBF ${panel.is_upper_bound ? "at most " : ""}${rounded(1e9 / rate)} h (${rounded(rate)} FIT), ${(fit(usual) / rate).toFixed(2)} times the design's${isShort ? "; below the requirement" : ""}` : "";
    byId("mtbf").classList.toggle("over", Boolean(isShort));
  }

  function choose() {
    panel = panels[byId("variant").selectedIndex];
    values = panel.sliders.map((own) => own.usual);
    labels = panel.sliders.map(() => made("output"));
    byId("sliders").replaceChildren(...panel.sliders.map(({ name, low, high, usual }, index) => {
      const row = made("label", "", "slider");
      const input = Object.assign(made("input"), { type: "range", step: "any", min: low, max: high, autocomplete: "off" });
      input.value = usual;
      input.addEventListener("input", () => ((values[index] = input.valueAsNumber), show()));
      row.append(made("span", name), input, labels[index]);
      return row;
    }));
    const checked = `From a reduced model through ${panel.solves} solves, which was within ${Math.max(panel.error, 0.01).toFixed(2)} K of the full solves that checked it. The grid's error comes on top. The MTBF is at this one ambient, without wear-out.`;
    byId("note").textContent = [checked, ...panel.cautions.map((text) => `Somewhere in these ranges: ${text}`)].join(" ");
    show();
  }

  byId("variant").append(...panels.map((own) => made("option", own.label)));
  byId("variant").addEventListener("change", choose);
  byId("reset").addEventListener("click", choose);
  document.addEventListener("unitchange", show);
  choose();
})();
