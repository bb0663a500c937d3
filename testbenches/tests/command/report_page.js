// Works the page that report_page.sh makes, and leaves the outcome in its title.
"use strict";

function expect(claim, holds) {
  if (!holds) throw new Error(`not so: ${claim}`);
}

function checkPage() {
  const [wave, laterWave] = document.querySelectorAll(".wave");
  const canvas = wave.querySelector("canvas");
  const box = canvas.getBoundingClientRect();
  const view = () => wave.dataset.view.split(" ").map(Number);
  const width = () => view()[1] - view()[0];
  const press = (title) => wave.querySelector(`[title^="${title}"]`).click();
  const at = (x) => ({ clientX: box.left + x, clientY: box.top + 30, pointerId: 1 });

  // The time under each column of the top row of pixels that has the window's red.
  const shadedTimes = () => {
    const { data } = canvas.getContext("2d").getImageData(0, 1, canvas.width, 1);
    const columns = [...Array(canvas.width).keys()].filter((x) => data[4 * x] > data[4 * x + 1] + 60);
    return [columns[0], columns.at(-1)].map((x) => {
      canvas.dispatchEvent(new PointerEvent("pointermove", at(x)));
      return parseFloat(wave.querySelector("output").textContent.replace("−", "-"));
    });
  };

  expect("the verdict is FAIL", document.querySelector("#verdict").textContent === "FAIL");
  expect("a name made no element", document.scripts.length === 2);
  expect("names are text", document.querySelector("summary").textContent.includes("<script>"));
  expect("lanes have their names", canvas.ariaLabel.includes('a"b&'));
  expect("nothing was fetched", performance.getEntriesByType("resource").length === 0);
  expect("the window starts 5 ns before the clock", Math.abs(shadedTimes()[0] + 5) < 0.1);

  const [first, drawn] = [view(), canvas.toDataURL()];
  press("Zoom in");
  expect("zooming halves the view", Math.abs(width() * 2 - (first[1] - first[0])) < 1e-6);
  expect("zooming redraws", canvas.toDataURL() !== drawn);

  const [zoomedFrom, zoomedWidth] = [view()[0], width()];
  for (const [type, x] of [["pointerdown", 500], ["pointermove", 400], ["pointerup", 400]])
    canvas.dispatchEvent(new PointerEvent(type, at(x)));
  expect("dragging pans", view()[0] > zoomedFrom && Math.abs(width() - zoomedWidth) < 1e-6);

  canvas.dispatchEvent(new WheelEvent("wheel", { ...at(500), deltaY: 1, ctrlKey: true }));
  expect("the wheel zooms", width() > zoomedWidth);
  press("Back");
  expect("the first view comes back", canvas.toDataURL() === drawn);

  expect("a closed entry is not drawn", !laterWave.firstChild);
  laterWave.closest("details").open = true;
  laterWave.closest("details").dispatchEvent(new Event("toggle"));
  expect("opening an entry draws it", laterWave.querySelector("canvas"));
}

try {
  checkPage();
  document.title = "all held";
} catch (error) {
  document.title = error.message;
}
