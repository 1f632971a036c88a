// Saves each cell of the grid of sensitivities as it is left, in order. What cannot be saved stays as typed, and is marked.
"use strict";

(() => {
  const table = document.getElementById("sensitivities");
  const status = document.getElementById("sensitivity-status");
  const waiting = new Set();
  let queue = Promise.resolve();

  const refused = () => [...table.querySelectorAll("[aria-invalid=true]")];
  function report() {
    const [first] = refused();
    status.className = first ? "field-error" : "hint";
    if (!first) status.textContent = waiting.size ? "Saving…" : "All changes saved.";
    else status.textContent = `Not saved: ${first.closest("tr").cells[0].textContent}, ${headingOf(first).textContent}. ${first.title}`;
  }
  const headingOf = (box) => table.tHead.rows[0].cells[box.closest("td").cellIndex];

  async function save(box) {
    const place = { species: Number(box.closest("tr").dataset.species), stressor: Number(headingOf(box).dataset.stressor) };
    const text = box.value;
    let answer;
    try {
      answer = await (await postJson(table.dataset.save, { ...place, text, seen: box.defaultValue })).json();
    } catch {
      answer = { error: "Check that you are still signed in, then press Enter in the cell." };
    }
    const typed = box.value;
    if ("stored" in answer) box.defaultValue = answer.stored;
    box.value = answer.error || typed !== text ? typed : answer.stored;
    box.title = answer.error ?? "";
    box.setAttribute("aria-invalid", Boolean(answer.error));
  }

  function send(box) {
    const ticket = {};
    waiting.add(ticket);
    report();
    queue = queue.then(() => save(box)).then(() => {
      waiting.delete(ticket);
      report();
    });
  }

  table.addEventListener("change", ({ target }) => send(target));
  table.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, Enter: 1, ArrowUp: -1 }[event.key];
    const box = event.target;
    if (!step || !box.matches("input")) return;
    event.preventDefault();
    const next = table.tBodies[0].rows[box.closest("tr").sectionRowIndex + step]?.cells[box.closest("td").cellIndex].firstElementChild;
    if (event.key === "Enter" && (box.title || !next)) send(box);
    next?.focus();
    next?.select();
  });
  // A run must not start before the last cell is saved.
  document.addEventListener(
    "submit",
    (event) => {
      if (!waiting.size) return;
      event.preventDefault();
      queue.then(() => refused().length || event.target.requestSubmit(event.submitter));
    },
    true,
  );
  window.addEventListener("beforeunload", (event) => (waiting.size || refused().length) && event.preventDefault());
})();
