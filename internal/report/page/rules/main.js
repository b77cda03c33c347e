// Ties the parts together. Every change goes through refresh or choose.

let picturesDue = 0;

function drawPictures() {
  byId("pictures", HTMLElement).hidden = !state.selected;
  byId("hasse-card", HTMLElement).hidden = !state.selected || !data.lattice;
  drawScatter();
  drawNetwork();
  if (data.lattice) drawHasse();
}

/** Shows the selection. The pictures wait a moment, so that a drag stays smooth. */
function drawSelection() {
  drawDetail();
  clearTimeout(picturesDue);
  if (state.view.length < 3000) drawPictures();
  else picturesDue = setTimeout(drawPictures, 60);
}

function refresh() {
  select();
  drawSlider();
  drawTable();
  drawMarks();
  drawSelection();
}

/** @param {Rule} r */
function choose(r) {
  state.selected = r;
  reveal(r);
  drawSelection();
}

setUpSlider();
setUpTable();
setUpScatter();
refresh();
addEventListener("resize", () => {
  drawSlider();
  drawSelection();
});
addEventListener("beforeprint", drawPrinted);
for (const query of ["(prefers-color-scheme: dark)", "print"]) matchMedia(query).addEventListener("change", drawPictures);
