// Small helps for every page. Each page also works without them.
"use strict";

// A list follows its filters as soon as one is chosen. An arrow key changes the choice at every
// step, so by keyboard it waits for Enter.
for (const select of document.querySelectorAll("form[data-submit-on-change] select")) {
  let stepping = false;
  select.addEventListener("pointerdown", () => (stepping = false));
  select.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && stepping) {
      event.preventDefault();
      select.form.requestSubmit();
    }
    stepping = !["Enter", " "].includes(event.key) && !event.altKey; // those open the choices
  });
  select.addEventListener("change", () => stepping || select.form.requestSubmit());
}

for (const button of document.querySelectorAll("[data-confirm]")) {
  button.addEventListener("click", (event) => {
    if (!confirm(button.dataset.confirm)) event.preventDefault();
  });
}

// A job's progress, until it ends and the page has a result to show.
for (const panel of document.querySelectorAll("[data-job]")) {
  const poll = async () => {
    const answer = await fetch(panel.dataset.job).catch(() => null);
    if (answer?.status === 401) return location.reload();
    if (answer?.ok) {
      const job = await answer.json();
      if (job.finished_at) return location.reload();
      panel.querySelector("progress").value = job.progress;
      panel.querySelector("h2").textContent = panel.dataset[job.status];
    }
    setTimeout(poll, 700);
  };
  poll();
}
