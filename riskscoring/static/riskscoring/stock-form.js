// Keeps each attribute's score, measured value and override reason in step. The server checks them all again.
"use strict";

const form = document.getElementById("scores");
const attributes = [...form.querySelectorAll(".attribute")];

// The score that chances of 1, 2 and 3 amount to.
function byChances([one, two, three]) {
  const mean = (one + 2 * two + 3 * three) / (one + two + three);
  return mean >= 1 && mean <= 3 ? `${mean.toFixed(2)} by chances` : "By chances";
}

function refresh(attribute) {
  const byKey = attribute.querySelector("[data-key-score]")?.dataset.keyScore ?? "";
  const shared = attribute.querySelector("[data-shared-score]")?.dataset;
  const chosen = attribute.querySelector(".scale input:checked")?.value ?? "";
  const chances = [...attribute.querySelectorAll("[name*='-chance_']")].map((input) => input.value.trim());
  const hasChances = chances.some(Boolean);
  const reason = attribute.querySelector(".override textarea");
  const marked = hasChances ? "" : byKey || shared?.sharedScore;
  for (const radio of attribute.querySelectorAll(".scale input")) {
    radio.parentElement.classList.toggle("by-key", Boolean(marked) && radio.value === marked);
  }
  let source = "No score";
  if (hasChances) source = byChances(chances.map(Number));
  else if (byKey) source = "By the key";
  else if (shared) source = `Shared: ${shared.sharedScore}`;
  attribute.querySelector(".none span").textContent = source;
  attribute.querySelector(".measured input")?.setAttribute("placeholder", shared?.sharedValue || "value");
  const overrides = byKey && (hasChances || (chosen && chosen !== byKey));
  attribute.querySelector(".override").hidden = !(overrides || reason.value || reason.matches(".is-invalid"));
}

function showThoseOf(kind) {
  form.dataset.kind = kind;
  for (const attribute of attributes.filter((each) => each.dataset.kinds)) {
    // A mistake must stay in sight, unless it is in a key that the scheme has not gained and so is not saved.
    const isFaulty = !attribute.id.startsWith("key-") && attribute.querySelector(".field-error, .alert");
    attribute.hidden = !attribute.dataset.kinds.split(" ").includes(kind) && !isFaulty;
  }
}

function onInput({ target }) {
  const attribute = target.closest(".attribute");
  if (["animal", "invertebrate"].includes(target.name)) {
    const { animal, invertebrate } = form.elements;
    if (animal?.value) invertebrate.checked = false;
    showThoseOf(animal?.value || (invertebrate.checked ? "invertebrate" : "fish"));
  }
  if (!attribute) return;
  // A basis that the score is about to leave behind can be confirmed in the same save.
  if (/-(score|value|chance_\d)$/.test(target.name)) attribute.querySelector(".outdated")?.removeAttribute("hidden");
  const explained = attribute.querySelector(".override textarea").value.trim();
  const givesScore = target.name.includes("-chance_") || (target.name.endsWith("-value") && !explained);
  if (givesScore && target.value.trim()) attribute.querySelector(".none input").checked = true;
  if (target.name.endsWith("-value")) {
    target.classList.remove("is-invalid");
    target.removeAttribute("aria-invalid");
  }
  refresh(attribute);
}

function onKey(event) {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    document.getElementById("save-and-go")?.click();
  }
  if (!event.target.matches(".scale input") || !/^[0-3]$/.test(event.key)) return;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  const attribute = event.target.closest(".attribute");
  attribute.querySelector(`.scale input[value="${event.key === "0" ? "" : event.key}"]`).click();
  const reason = attribute.querySelector(".override:not([hidden]) textarea");
  const next = attributes.slice(attributes.indexOf(attribute) + 1).find((each) => !each.hidden);
  if (reason && !reason.value) reason.focus();
  else (next ?? attribute).querySelector(".scale input:checked")?.focus();
}

form.addEventListener("input", onInput);
form.addEventListener("keydown", onKey);
form.addEventListener("htmx:afterSettle", () => {
  // A new stock may take its kind from its population.
  const kind = form.querySelector("#standing [data-kind]")?.dataset.kind;
  const isChosen = form.elements.animal?.value || form.elements.invertebrate?.checked;
  if (kind && !isChosen) showThoseOf(kind);
  attributes.forEach(refresh);
});
attributes.forEach(refresh);
