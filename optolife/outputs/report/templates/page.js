"use strict";
for (const button of document.querySelectorAll("button[data-unit]")) {
  button.addEventListener("click", () => {
    document.body.dataset.unit = button.dataset.unit;
    document.dispatchEvent(new Event("unitchange"));
  });
}
// A folded table would be missing from paper.
addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("#audit details:not([open]), details.also:not([open])")];
  folded.forEach((each) => (each.open = true));
  addEventListener("afterprint", () => folded.forEach((each) => (each.open = false)), { once: true });
});
