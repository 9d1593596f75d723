// What `netsiege ui` runs before MLflow's own page.
(() => {
  // Without these, MLflow falls back to its GenAI pages at the first click, and gives a quarter of
  // the window to the assistant.
  localStorage["mlflow.workflowType_v1"] ??= '"machine_learning"';
  localStorage["mlflow.assistant.fab.autoOpenedOnFirstLoad_v1"] ??= "true";

  // MLflow applies a saved view once. After Reload, Back or "Runs" it shows what the browser keeps
  // for the experiment. So keep there each view of ours that is opened, and say if it is a new one.
  function keepView() {
    const [, experiment, query] = location.hash.match(/^#\/experiments\/(\d+)[^?]*\?(.*)/) ?? [];
    const key = new URLSearchParams(query).get("viewStateShareKey");
    if (!key?.startsWith("netsiege")) return false;
    const request = new XMLHttpRequest(); // It must end before MLflow reads the storage.
    request.open("GET", `ajax-api/2.0/mlflow/experiments/get?experiment_id=${experiment}`, false);
    request.send();
    const tags = JSON.parse(request.responseText).experiment?.tags ?? [];
    const view = JSON.parse(tags.find((x) => x.key === `mlflow.sharedViewState.${key}`)?.value ?? "{}");
    const [mark, earlier] = [`${key} ${view.updatedAt}`, localStorage[`netsiege.view.${experiment}`]];
    if (!view.state?.startsWith("{") || mark === earlier) return false;
    localStorage[`MLflowLocalStorage-1.1-ExperimentPage-["${experiment}"]-ReactComponentState`] = view.state;
    localStorage[`netsiege.view.${experiment}`] = mark;
    return !earlier?.startsWith(`${key} `);
  }

  // A saved view cannot say that it is one of charts, so the Views menu would open it as a table.
  function withMode(address) {
    const charts = /[?&]viewStateShareKey=netsiege-\w+(&|$)/.test(address);
    return charts && !`${address}`.includes("compareRunsMode=") ? `${address}&compareRunsMode=CHART` : address;
  }

  // A link to "Runs" would list all sweeps, so it leads back to the view.
  function backToView(event) {
    const target = event.target.closest("a")?.hash ?? "";
    const [, experiment, query = ""] = target.match(/^#\/experiments\/(\d+)(?:\/runs)?(\?.*)?$/) ?? [];
    const key = localStorage[`netsiege.view.${experiment}`]?.split(" ")[0];
    if (!key || /searchFilter|viewStateShareKey/.test(query) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    location.hash = withMode(`#/experiments/${experiment}/runs?viewStateShareKey=${key}`);
  }

  keepView();
  addEventListener("click", backToView, true);
  addEventListener("popstate", () => {
    // An open page would go on showing the columns of the view that was left.
    if (keepView() && location.hash.includes("searchFilter=")) location.reload();
  });
  for (const name of ["pushState", "replaceState"]) {
    const change = history[name].bind(history);
    history[name] = (state, title, address) => {
      const whole = withMode(address);
      change(state, title, whole);
      keepView();
      // MLflow's router believes that it went to `address`.
      if (whole !== address) queueMicrotask(() => dispatchEvent(new PopStateEvent("popstate")));
    };
  }
})();
