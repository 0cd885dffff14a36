// Small helps for every page. Each page also works without them.
"use strict";

// A list follows its filters as soon as one is chosen.
for (const select of document.querySelectorAll("form[data-submit-on-change] select")) {
  select.addEventListener("change", () => select.form.requestSubmit());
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

// An upload shows its report in place, so that "Load" after "Check only" still has the file.
for (const form of document.querySelectorAll("form[data-answer-in]")) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const body = new FormData(form, event.submitter);
    const report = document.getElementById(form.dataset.answerIn);
    report.replaceChildren(document.createElement("progress"));
    form.inert = true;
    const page = await fetch(form.action, { method: "POST", body })
      .then((answer) => answer.text())
      .catch(() => "");
    const answered = new DOMParser().parseFromString(page, "text/html").getElementById(report.id);
    report.replaceChildren(...(answered?.childNodes ?? [notice(form.dataset.noAnswer)]));
    form.inert = false;
    // A browser will not send a file again once it has been edited: it must be chosen anew.
    if (!answered || report.querySelector(".error")) form.elements.file.value = "";
    report.scrollIntoView({ block: "nearest" });
  });
}

function notice(text) {
  return Object.assign(document.createElement("p"), { className: "notice error", textContent: text });
}
