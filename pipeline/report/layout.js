// Inside MLflow the page is a blob in a sandbox, where no link leads anywhere.
if (location.protocol === "blob:") {
  for (const link of document.querySelectorAll("a")) {
    const target = link.getAttribute("href");
    if (!target.startsWith("#")) link.removeAttribute("href");
    else link.onclick = () => (document.getElementById(target.slice(1)).scrollIntoView(), false);
  }
}
