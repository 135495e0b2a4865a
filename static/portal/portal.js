// htmx swaps nothing when a request fails, so say that it did.
const failure = document.getElementById("network-failure");
for (const event of ["htmx:sendError", "htmx:responseError", "htmx:timeout"]) {
  document.addEventListener(event, () => { failure.hidden = false; });
}
document.addEventListener("htmx:afterSwap", () => {
  failure.hidden = true;
  document.querySelector("#action [aria-invalid]")?.focus();
});

// A choice that draws its form again must not lose the file that was chosen before it.
let chosenFiles = [];
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  chosenFiles = [...detail.target.querySelectorAll("input[type=file]")].map(({ id, files }) => ({ id, files }));
});
document.addEventListener("htmx:afterSwap", () => {
  for (const { id, files } of chosenFiles.splice(0)) {
    const input = document.getElementById(id);
    if (input && files.length) input.files = files;
  }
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
