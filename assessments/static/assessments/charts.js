// A chart is drawn again by the server: for its table's filters, and for a box too narrow to show it legibly.
"use strict";
{
  // In a wider box than this, a phone's layout would look blown up.
  const WIDEST_PHONE = 520;
  const PAUSE = 350;

  const filtersOf = (figure) => document.querySelector(`form[data-filters="${figure.dataset.figure}"]`);

  function chosenFor(figure) {
    const form = filtersOf(figure);
    return form ? [...new FormData(form)].filter(([, value]) => value) : [];
  }

  // What each figure shows, or has been asked to. `least` is the width that its wide layout needs.
  const states = new WeakMap();

  function update(figure) {
    const state = states.get(figure);
    const narrow = figure.clientWidth > 0 && figure.clientWidth < Math.min(state.least, WIDEST_PHONE);
    const query = new URLSearchParams([...chosenFor(figure), ...(narrow ? [["narrow", "1"]] : [])]).toString();
    if (query === state.query) return;
    state.query = query;
    htmx.trigger(figure, "redraw");
  }

  document.addEventListener("htmx:configRequest", (event) => {
    const query = states.get(event.detail.elt)?.query ?? "";
    for (const [name, value] of new URLSearchParams(query)) event.detail.parameters[name] = value;
  });

  const widths = new ResizeObserver((entries) => {
    for (const { target } of entries) requestAnimationFrame(() => update(target));
  });

  // A chart that still does not fit says so, since a phone shows no scroll bar.
  const overflows = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      requestAnimationFrame(() => target.classList.toggle("overflows", target.scrollWidth > target.clientWidth + 1));
    }
  });

  document.addEventListener("htmx:load", () => {
    for (const chart of document.querySelectorAll(".chart")) overflows.observe(chart);
    for (const figure of document.querySelectorAll("[data-figure]")) {
      if (states.has(figure)) continue;
      const least = parseFloat(figure.querySelector(".chart").style.getPropertyValue("--least"));
      states.set(figure, { least, query: "" });
      widths.observe(figure);
    }
  });

  let waiting;
  function updateSoon() {
    clearTimeout(waiting);
    waiting = setTimeout(() => {
      for (const figure of document.querySelectorAll("[data-figure]")) if (states.has(figure)) update(figure);
    }, PAUSE);
  }
  document.addEventListener("input", (event) => event.target.form?.dataset.filters && updateSoon());
}
