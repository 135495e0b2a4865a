// htmx swaps nothing when a request fails, so say that it did.
const failure = document.getElementById("network-failure");
for (const event of ["htmx:sendError", "htmx:responseError", "htmx:timeout"]) {
  document.addEventListener(event, () => { failure.hidden = false; });
}
document.addEventListener("htmx:afterSwap", () => {
  failure.hidden = true;
  document.querySelector("#action [aria-invalid]")?.focus();
});

// A poll has no event behind it. Only what a person sets off keeps the session alive.
document.addEventListener("htmx:configRequest", ({ detail }) => {
  if (detail.triggeringEvent?.isTrusted) detail.headers["X-User-Event"] = "true";
});

// These buttons need a script, so they start hidden.
for (const button of document.querySelectorAll("[data-tick]")) {
  button.hidden = false;
  button.addEventListener("click", () => {
    for (const box of document.querySelectorAll("input[data-kind]")) box.checked = box.dataset.kind === button.dataset.tick;
  });
}
