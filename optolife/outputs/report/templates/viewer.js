"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const { low, high, colours, scenes } = JSON.parse(byId("scenes").textContent);
  const [view, variant, environment, hideShell] = ["view", "variant", "environment", "hide-shell"].map(byId);
  const everySolid = scenes.flatMap((scene) => scene.solids);
  const shell = new Set(everySolid.filter((solid) => solid.shell).map((solid) => solid.name));
  const hidden = new Set();
  let resets = 1;

  if (!document.createElement("canvas").getContext("webgl") || !everySolid.length) {
    view.textContent = "There is no 3D view, because this browser has no WebGL or the model has no opaque solid.";
    view.style.cssText = "height: auto; padding: 16px";
    return;
  }

  const extent = (solids) =>
    [0, 1, 2].map((axis) =>
      solids.reduce(
        ([from, to], { planes }) => [Math.min(from, planes[axis][0]), Math.max(to, planes[axis].at(-1))],
        [Infinity, -Infinity],
      ),
    );
  const whole = extent(everySolid).map(([from, to]) => to - from);
  // Of the hidden solids only the housing keeps an outline; a heat sink's fins would be a thicket.
  const isHousing = ({ planes }) =>
    planes.every((along, axis) => along.at(-1) - along[0] > (axis < 2 ? 0.6 : 0.15) * whole[axis]);

  // Framed on what is shown of every variant, so that switching between them moves nothing.
  function frame() {
    const shown = everySolid.filter((solid) => !hidden.has(solid.name) || isHousing(solid));
    const ranges = extent(shown.length ? shown : everySolid);
    const sizes = ranges.map(([from, to]) => to - from);
    const fill = 2.05 / Math.max(Math.hypot(sizes[0], sizes[1]) / 1.7, sizes[2] + 0.6 * sizes[1] + 0.25 * sizes[0]);
    const [xaxis, yaxis, zaxis] = ranges.map(([from, to], axis) => ({
      visible: false,
      showspikes: false,
      range: [from - sizes[axis] / 100, to + sizes[axis] / 100],
    }));
    const [x, y, z] = sizes.map((size) => Math.max(size * fill, 1e-3));
    return { xaxis, yaxis, zaxis, aspectmode: "manual", aspectratio: { x, y, z }, dragmode: "turntable", camera };
  }

  // Plotly reads some markup in labels.
  const literal = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);

  function offer(select, names) {
    const chosen = select.value;
    select.replaceChildren(...[...new Set(names)].map((name) => new Option(name, name, false, name === chosen)));
  }

  // A solid on a tensor grid is sent as indices into that grid, which is shorter.
  function fromGrid({ planes: [xs, ys, zs], vertices, quads }) {
    const at = (vertex) => [xs[Math.floor(vertex / zs.length / ys.length)], ys[Math.floor(vertex / zs.length) % ys.length], zs[vertex % zs.length]];
    const halves = (corner, index) => (index % 4 ? [] : [0, 1, 2, 0, 2, 3].map((step) => quads[index + step]));
    return { points: vertices.flatMap(at), triangles: quads.flatMap(halves) };
  }

  const unitAndZero = () => (document.body.dataset.unit === "K" ? ["K", 0] : ["°C", 273.15]);

  function surface(solids) {
    const [unit, zero] = unitAndZero();
    const mesh = { x: [], y: [], z: [], i: [], j: [], k: [], intensity: [], text: [] };
    for (const solid of solids) {
      const { name, mean, peak, temperatures } = solid;
      const { points, triangles } = solid.points ? solid : fromGrid(solid);
      const first = mesh.x.length;
      const label = `<b>${literal(name)}</b><br>mean ${(mean - zero).toFixed(1)} ${unit}, peak ${(peak - zero).toFixed(1)} ${unit}`;
      temperatures.forEach((temperature, index) => {
        [mesh.x, mesh.y, mesh.z].forEach((along, axis) => along.push(points[3 * index + axis]));
        mesh.intensity.push(temperature - zero);
        mesh.text.push(label);
      });
      triangles.forEach((corner, at) => [mesh.i, mesh.j, mesh.k][at % 3].push(first + corner));
    }
    return {
      ...mesh,
      type: "mesh3d",
      cmin: low - zero,
      cmax: high - zero,
      colorscale: colours.map((colour, index) => [index / (colours.length - 1), colour]),
      colorbar: { title: { text: unit }, thickness: 14, len: 0.8, x: 0.93, outlinewidth: 0 },
      // Shading would change the colours that the scale explains.
      lighting: { ambient: 1, diffuse: 0, specular: 0, fresnel: 0 },
      hovertemplate: `%{text}<br>here %{intensity:.1f} ${unit}<extra></extra>`,
      hoverlabel: { bgcolor: "#fff", font: { color: "#1c2430" } },
    };
  }

  function outlines(solids, color, width) {
    const edges = solids.flatMap((solid) => solid.edges);
    const [x, y, z] = [0, 1, 2].map((axis) => edges.flatMap((edge) => [edge[axis], edge[axis + 3], null]));
    return { type: "scatter3d", mode: "lines", x, y, z, line: { color, width }, hoverinfo: "skip" };
  }

  function checkbox({ name }) {
    const label = document.createElement("label");
    const box = Object.assign(document.createElement("input"), { type: "checkbox", autocomplete: "off", checked: !hidden.has(name) });
    box.addEventListener("change", () => {
      hidden[box.checked ? "delete" : "add"](name);
      draw();
    });
    label.append(box, ` ${name}`);
    return label;
  }

  function draw() {
    const own = scenes.filter((scene) => scene.variant === variant.value);
    offer(environment, own.map((scene) => scene.environment));
    const { solids } = own.find((scene) => scene.environment === environment.value);
    const shown = solids.filter((solid) => !hidden.has(solid.name));
    const ghosts = solids.filter((solid) => hidden.has(solid.name) && isHousing(solid));
    byId("solids").replaceChildren(...solids.map(checkbox));
    const traces = [surface(shown), outlines(shown, "#c9ccd6", 2), outlines(ghosts, "#aab2c0", 1)];
    const layout = { scene: frame(), margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, uirevision: resets };
    const drawn = Plotly.react(view, traces, layout, { displayModeBar: false, responsive: true });
    scaleForPrint();
    keepForPrint();
    return drawn;
  }

  // A WebGL canvas prints blank. Printing waits for no promise, so this cannot use Plotly.toImage.
  let pending;
  function keepForPrint() {
    clearTimeout(pending);
    pending = undefined;
    byId("view-for-print").src = view._fullLayout.scene._scene.toImage("png");
  }

  function scaleForPrint() {
    const [unit, zero] = unitAndZero();
    const scale = byId("scale-for-print");
    scale.querySelector("i").style.background = `linear-gradient(to right, ${colours.join(", ")})`;
    const ticks = [0, 0.25, 0.5, 0.75, 1].map((share) => {
      const tick = document.createElement("span");
      tick.textContent = `${(low + share * (high - low) - zero).toFixed(1)}\u00a0${unit}`;
      tick.style.left = `${100 * share}%`;
      return tick;
    });
    scale.querySelector(".ticks").replaceChildren(...ticks);
  }

  function setShell() {
    shell.forEach((name) => hidden[hideShell.checked ? "add" : "delete"](name));
  }

  const home = () => ({ eye: { x: 0.7, y: -2.4, z: 1.7 }, center: { x: 0, y: 0, z: -0.1 }, up: { x: 0, y: 0, z: 1 } });
  let camera = home();
  const encloses = (outer, inner) =>
    outer.planes.every((along, axis) => along[0] < inner.planes[axis][0] && inner.planes[axis].at(-1) < along.at(-1));
  const [{ solids: first }] = scenes;
  hideShell.checked = first.some((outer) => outer.shell && first.some((inner) => encloses(outer, inner)));
  hideShell.disabled = !shell.size;
  offer(variant, scenes.map((scene) => scene.variant));
  setShell();
  draw().then(() =>
    view.on("plotly_relayout", (change) => {
      camera = change["scene.camera"] ?? camera;
      clearTimeout(pending);
      pending = setTimeout(keepForPrint, 1000);
    }),
  );
  addEventListener("beforeprint", () => pending && keepForPrint());
  hideShell.addEventListener("change", setShell);
  for (const control of [variant, environment, hideShell]) control.addEventListener("change", draw);
  document.addEventListener("unitchange", draw);
  byId("reset").addEventListener("click", () => {
    camera = home();
    resets += 1;
    draw();
  });
})();
