"""From a key press to the new picture, in JupyterLab in Chromium, against `interact`.

python -m benchmarks.explorers [NAME ...]
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

import nbformat

from benchmarks.interact import PLOTS, STEPPERS
from tools.lab import drag, run_all, running_lab

ROOT = Path(__file__).resolve().parent.parent
PRESSES = 18  # for an explorer, shared among its sliders

# Notes when the last key or button went, and when each new picture has been painted.
STOPWATCH = """() => {
    window.watch = {};
    addEventListener('keydown', e => { watch = {acted: e.timeStamp} }, true);
    addEventListener('mouseup', e => { watch.acted = e.timeStamp }, true);
    const pictures = node => [node, ...node.querySelectorAll?.('*') ?? []]
        .filter(e => e.matches?.('.ds-view, img'));
    new MutationObserver(async changes => {
        const [picture] = changes.flatMap(c => [...c.addedNodes]).flatMap(pictures);
        if (!picture) return;
        await picture.decode?.().catch(() => {});
        requestAnimationFrame(() => setTimeout(() => { watch.painted = performance.now() }));
    }).observe(document.querySelector('.jp-Cell'), {childList: true, subtree: true});
}"""


def show(page, call):
    source = f"import sys; sys.path[:0] = [{str(ROOT)!r}]\nfrom benchmarks import interact\n{call}"
    cell = "jupyterapp.shell.currentWidget.content.model.cells.get(0).sharedModel"
    page.evaluate(f"text => {cell}.setSource(text)", source)
    run_all(page)
    page.locator(".jp-Cell .ds-view, .jp-Cell img").first.wait_for()
    page.wait_for_timeout(500)


def presses(page):
    """For each slider the milliseconds of some presses, each to a place not seen before."""
    sliders, times = page.locator(".jp-Cell").get_by_role("slider").all(), []
    for slider in sliders:
        low, now, high = (
            float(slider.get_attribute(f"aria-value{k}")) for k in ("min", "now", "max")
        )
        key, end = ("ArrowRight", high) if high - now >= now - low else ("ArrowLeft", low)
        times.append([])
        while len(times[-1]) < PRESSES / len(sliders):
            if float(slider.get_attribute("aria-valuenow")) == end:
                break
            slider.press(key)
            page.wait_for_timeout(250)  # asking sooner would slow the page down
            page.wait_for_function("watch.painted", polling=200)
            times[-1].append(page.evaluate("watch.painted - watch.acted"))
    return times


def after_a_drag(page):
    """A backlog would show as pictures that go on coming after the button is let go."""
    drag(page, page.locator(".jp-Cell").get_by_role("slider").first)
    page.wait_for_timeout(2000)
    return max(page.evaluate("watch.painted - watch.acted"), 0)


def main(names):
    with tempfile.TemporaryDirectory() as scratch, running_lab(Path(scratch)) as lab:
        notebook = nbformat.read(ROOT / "lessons/demos.ipynb", 4)
        notebook.cells = [nbformat.v4.new_code_cell()]
        nbformat.write(notebook, lab.folder / "timing.ipynb")
        print(f"{'':20} ours ms  peer ms  ratio  target  slowest slider  ms after a drag")
        with lab.open("timing.ipynb") as page:
            page.evaluate(STOPWATCH)
            for name in names:
                show(page, f"interact.peer({name!r})")
                theirs = presses(page)
                show(page, f"interact.ours({name!r})")
                ours = presses(page)
                mine, peer = (median(t for ts in side for t in ts) for side in (ours, theirs))
                worst = max(median(a) / median(b) for a, b in zip(ours, theirs, strict=True))
                target = 0.25 if name in STEPPERS else 0.6
                print(
                    f"{name:20} {mine:7.0f} {peer:8.0f} {mine / peer:6.2f} {target:7.2f}"
                    f" {worst:15.2f} {after_a_drag(page):16.0f}",
                    flush=True,
                )


if __name__ == "__main__":
    main(sys.argv[1:] or [*STEPPERS, *PLOTS])
