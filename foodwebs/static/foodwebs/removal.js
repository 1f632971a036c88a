// Counts the species that a change frees, as they are ticked.
"use strict";

const removal = document.getElementById("removal");

function countTicked() {
  const boxes = [...removal.querySelectorAll("input[name=species]")];
  const ticked = boxes.filter((box) => box.checked).length;
  document.getElementById("ticked").textContent = boxes.length ? `${ticked} of ${boxes.length} ticked.` : "";
}

removal.addEventListener("change", countTicked);
countTicked();
