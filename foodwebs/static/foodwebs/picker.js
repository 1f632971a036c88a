// Picks a species by a click on or near its mark, or on its name in a list. The drop-down list then fetches its picture.
"use strict";

const REACH_IN_PIXELS = 36;

function pick(name) {
  const list = document.getElementById("pick");
  list.value = name;
  list.dispatchEvent(new Event("change"));
  list.focus({ preventScroll: true });
  list.scrollIntoView({ block: "nearest" });
}

// Marks are small, and a finger is not.
function nearestTitle(svg, event) {
  let nearest = null;
  let shortest = REACH_IN_PIXELS;
  for (const title of svg.querySelectorAll(":is(a, g) > title")) {
    const box = title.parentElement.getBoundingClientRect();
    const distance = Math.hypot(box.x + box.width / 2 - event.clientX, box.y + box.height / 2 - event.clientY);
    if (distance < shortest) [nearest, shortest] = [title.textContent, distance];
  }
  return nearest?.replace(/: trophic level [\d.,]+$/, "");
}

document.addEventListener("click", (event) => {
  const list = document.getElementById("pick");
  if (!list || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const button = event.target.closest("[data-pick]");
  if (button) return pick(button.dataset.pick);
  const svg = event.target.closest(".chart svg");
  const title = svg && nearestTitle(svg, event);
  const option = [...list.options].find((each) => each.textContent === title);
  if (!option) return;
  event.preventDefault();
  pick(option.value);
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && event.target.closest(".web-picker")) pick("");
});

document.addEventListener("htmx:afterSwap", ({ target }) => {
  if (target.id !== "picked") return;
  document.getElementById("pick-status").textContent = target.querySelector("h2")?.textContent ?? "The whole web is shown.";
});

// On a phone, a picture is drawn narrower, so that its names need not shrink.
document.addEventListener("htmx:configRequest", ({ target, detail }) => {
  if (target.matches("[data-fits-width]") && matchMedia("(max-width: 36rem)").matches) detail.parameters.narrow = "1";
});
