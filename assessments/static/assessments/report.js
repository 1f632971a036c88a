// Puts a citation where the cursor last was in a section of the report.
"use strict";

for (const button of document.querySelectorAll("[data-cite-in]")) {
  const [source, text] = [button.previousElementSibling, document.getElementById(button.dataset.citeIn)];
  text.setSelectionRange(text.value.length, text.value.length);
  button.addEventListener("click", () => {
    if (!source.value.trim()) return source.focus();
    const gap = /\S$/.test(text.value.slice(0, text.selectionEnd)) ? " " : "";
    text.setRangeText(`${gap}[@${source.value.trim()}]`, text.selectionEnd, text.selectionEnd, "end");
    source.value = "";
    text.focus();
    text.dispatchEvent(new Event("input", { bubbles: true }));
  });
  source.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault(); // which would save the form
    button.click();
  });
}
