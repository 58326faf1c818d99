// Runs in the sandboxed frame: becomes the report that the page sends, and tells the page its height.
addEventListener("message", (event) => {
  if (event.source !== parent || typeof event.data !== "string") return;
  document.open();
  document.write(event.data);
  document.close();
  const tell = () => parent.postMessage(Math.ceil(document.documentElement.getBoundingClientRect().height), "*");
  new ResizeObserver(tell).observe(document.documentElement);
  tell();
});
