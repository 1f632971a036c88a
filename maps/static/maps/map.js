// The map of a study or a run. It is drawn in cells, from the grid's north-west corner, and loads no tiles.
"use strict";

(() => {
  const frame = JSON.parse(document.getElementById("map-frame").textContent);
  const box = document.getElementById("map");
  const explorer = document.getElementById("explorer");
  const zoneForm = document.getElementById("zone-form");
  const at = (column, row) => L.latLng(-row * frame.tallness, column);
  const cellsOf = (point) => [point.lng, -point.lat / frame.tallness];
  const bounds = L.latLngBounds(at(0, 0), at(frame.columns, frame.rows));

  // The scale bar measures along the middle of the view, since a degree of longitude is shorter nearer the pole.
  function distance(from, to) {
    const row = Math.min(Math.max(Math.floor(cellsOf(from)[1]), 0), frame.rows - 1);
    return Math.abs(to.lng - from.lng) * frame.cellMetres[row];
  }
  const crs = L.extend({}, L.CRS.Simple, { distance });
  const map = L.map(box, { crs, minZoom: -10, zoomSnap: 0, zoomDelta: 1, attributionControl: false, doubleClickZoom: false, scrollWheelZoom: false });
  map.fitBounds(bounds).setMaxBounds(bounds.pad(0.6));
  map.setMinZoom(map.getZoom() - 1.5).setMaxZoom(Math.max(map.getZoom() + 1, 6));
  // As when a phone is turned. A reader who has zoomed keeps their place.
  let wholeZoom = map.getZoom();
  map.on("resize", () => {
    if (Math.abs(map.getZoom() - wholeZoom) > 0.01) return;
    map.setMinZoom(-10).fitBounds(bounds, { animate: false });
    wholeZoom = map.getZoom();
    map.setMinZoom(wholeZoom - 1.5);
  });
  if (frame.cellMetres.length) L.control.scale({ imperial: false }).addTo(map);
  // The wheel scrolls the page until the map is chosen.
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());

  let picture;
  function showPicture(url, title) {
    picture?.remove();
    picture = L.imageOverlay(url, bounds, { alt: title, pane: "tilePane" }).addTo(map);
  }
  if (box.dataset.image) showPicture(box.dataset.image, "The study area");

  function outline(shape) {
    const casing = shape({ color: "#fff", weight: 4, fill: false, interactive: false });
    return L.featureGroup([casing, shape({ color: "#1d2a33", weight: 1.5, fill: false, interactive: false })]).addTo(map);
  }
  for (const zone of frame.zones) {
    const rings = zone.rings.map((ring) => ring.map((corner) => at(...corner)));
    outline((style) => L.polyline(rings, style));
    if (!zone.label) continue;
    // An element, since Leaflet would read text as HTML.
    const name = Object.assign(document.createElement("span"), { textContent: zone.name });
    // Near a side of the map, a name runs inwards so as not to be cut off.
    const across = zone.label[0] / frame.columns;
    let direction = "center";
    if (across < 0.12) direction = "right";
    if (across > 0.88) direction = "left";
    L.tooltip(at(...zone.label), { content: name, permanent: true, direction, className: "zone-name" }).addTo(map);
  }

  // Drawing a zone
  const corners = JSON.parse(zoneForm?.elements.corners.value || "[]");
  const sketch = L.layerGroup().addTo(map);
  function showCorners() {
    const points = corners.map((corner) => at(...corner));
    sketch.clearLayers().addLayer(L.polygon(points, { color: "#0a6ebd", weight: 2, interactive: false }));
    for (const point of points) sketch.addLayer(L.circleMarker(point, { radius: 4, color: "#0a6ebd", fillColor: "#fff", fillOpacity: 1, interactive: false }));
    zoneForm.elements.corners.value = JSON.stringify(corners);
    zoneForm.elements.name.setCustomValidity(corners.length < 3 ? "Click at least three corners on the map first." : "");
    document.getElementById("corner-count").textContent = corners.length ? `Corners so far: ${corners.length}.` : "";
  }
  if (zoneForm) {
    showCorners();
    document.getElementById("undo-corner").addEventListener("click", () => {
      corners.pop();
      showCorners();
    });
  }
  document.getElementById("draw-zone")?.addEventListener("click", ({ target }) => {
    zoneForm.hidden = !zoneForm.hidden;
    target.setAttribute("aria-pressed", !zoneForm.hidden);
    target.classList.toggle("active", !zoneForm.hidden);
    corners.length = 0;
    showCorners();
  });

  // Looking into a cell
  const menu = document.getElementById("show");
  const panel = document.getElementById("cell");
  let chosen, mark, asking;
  async function explain(column, row) {
    chosen = [column, row];
    mark?.remove();
    mark = outline((style) => L.rectangle([at(column, row), at(column + 1, row + 1)], style));
    mark.addLayer(outline((style) => L.circleMarker(at(column + 0.5, row + 0.5), { ...style, radius: 11 })));
    asking?.abort();
    asking = new AbortController();
    const query = new URLSearchParams({ show: menu.value, column, row });
    try {
      const response = await fetch(`${explorer.dataset.cell}?${query}`, { signal: asking.signal });
      if (!response.ok || response.redirected) throw new Error(response.statusText);
      panel.innerHTML = await response.text();
      document.getElementById("cell-status").textContent = panel.querySelector("[data-summary]").textContent;
    } catch (error) {
      if (error.name !== "AbortError") panel.textContent = "This cell could not be loaded. Reload the page to try again.";
    }
  }

  function act(point) {
    const [column, row] = cellsOf(point);
    if (zoneForm && !zoneForm.hidden) {
      corners.push([column, row].map((value) => Math.round(value * 100) / 100));
      showCorners();
    } else if (explorer) {
      explain(Math.floor(column), Math.floor(row));
    }
  }
  map.on("click", (event) => act(event.latlng));
  box.addEventListener("keydown", (event) => event.key === "Enter" && event.target === box && act(map.getCenter()));
  // A cross marks the middle, on which Enter acts.
  box.addEventListener("keyup", () => box.classList.add("by-keyboard"));
  box.addEventListener("pointerdown", () => box.classList.remove("by-keyboard"));
  if (!explorer) return;

  function showSurface() {
    const legend = explorer.querySelector(".legend");
    if (legend) showPicture(legend.dataset.image, `Map: ${legend.dataset.title}`);
  }
  showSurface();
  explorer.addEventListener("htmx:afterSwap", showSurface);
  menu.addEventListener("change", () => chosen && explain(...chosen));
  explorer.addEventListener("click", async ({ target }) => {
    if (!target.dataset.column) return;
    const [column, row] = [Number(target.dataset.column), Number(target.dataset.row)];
    map.panInside(at(column + 0.5, row + 0.5), { padding: [30, 30] });
    await explain(column, row);
    panel.focus();
  });
})();
