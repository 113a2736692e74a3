"use strict";
(() => {
  const view = document.getElementById("map");
  const { centres, gains, unit, parts, pads } = JSON.parse(document.getElementById("gains").textContent);
  if (!document.createElement("canvas").getContext("webgl")) return view.remove();

  function outline(boxes, color, width) {
    const tour = [0, 1, 3, 2, 0, 4, 5, 1, 5, 7, 3, 7, 6, 2, 6, 4];
    const [x, y, z] = [0, 1, 2].map((axis) =>
      boxes.flatMap((ends) => [...tour.map((corner) => ends[(corner >> axis) & 1][axis]), null]),
    );
    return { type: "scatter3d", mode: "lines", x, y, z, line: { color, width }, hoverinfo: "skip" };
  }

  const [x, y, z] = centres;
  const colorscale = [[0, "#fed976"], [0.4, "#fc4e2a"], [1, "#800026"]];
  const colorbar = { title: { text: unit, side: "right" }, thickness: 12 };
  const marker = { size: 3.5, symbol: "square", color: gains, colorscale, colorbar };
  const hovertemplate = "%{marker.color} at %{x}, %{y}, %{z} mm<extra></extra>";
  const cloud = { type: "scatter3d", mode: "markers", x, y, z, marker, hovertemplate };
  const hidden = { visible: false, showspikes: false };
  const camera = { eye: { x: 0.5, y: -2.1, z: 1.1 } };
  const scene = { xaxis: hidden, yaxis: hidden, zaxis: hidden, aspectmode: "data", dragmode: "turntable", camera };
  const layout = { scene, showlegend: false, margin: { l: 0, r: 0, t: 0, b: 0 } };
  const traces = [cloud, outline(parts, "#39414f", 1.5), outline(pads, "#0072B2", 5)];
  Plotly.newPlot(view, traces, layout, { displayModeBar: false, responsive: true, scrollZoom: false });
})();
