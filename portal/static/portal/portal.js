// htmx swaps nothing when a request fails, so say that it did.
const failure = document.getElementById("network-failure");
for (const event of ["htmx:sendError", "htmx:responseError", "htmx:timeout"]) {
  document.addEventListener(event, () => { failure.hidden = false; });
}
document.addEventListener("htmx:afterSwap", () => {
  failure.hidden = true;
  document.querySelector("#action [aria-invalid]")?.focus();
});
