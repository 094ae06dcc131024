// Each player's frame takes the height of what it shows. It never shrinks, so the page stays still.
document.addEventListener("load", ({target: frame}) => {
  if (!frame.matches?.("iframe.ds-player") || !frame.contentDocument) return;
  const page = frame.contentDocument.documentElement;
  let tallest = 0;
  new frame.contentWindow.ResizeObserver(() => {
    tallest = Math.max(tallest, page.offsetHeight);
    if (tallest) frame.style.height = tallest + 4 + "px";
  }).observe(page);
}, true);
